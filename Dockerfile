# The full image has the compiler that better-sqlite3 needs where it has no prebuilt binary.
FROM node:22-bookworm AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY . .
RUN npm run build

FROM node:22-bookworm AS dependencies
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --omit=dev --ignore-scripts && npm rebuild better-sqlite3

FROM node:22-bookworm-slim
ENV NODE_ENV=production
COPY --from=dependencies /app /app
COPY --from=build /app/dist /app/dist
# The second link lets a configuration file in /data import "rowgate".
RUN ln -s /app/dist/cli/main.js /usr/local/bin/rowgate \
  && mkdir /node_modules && ln -s /app /node_modules/rowgate \
  && install -d -o node -g node /data
USER node
WORKDIR /data
EXPOSE 4000
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s \
  CMD ["node", "-e", "fetch('http://127.0.0.1:4000/readyz').then((answer) => process.exit(answer.ok ? 0 : 1))"]
ENTRYPOINT ["rowgate"]
# Without auth or roles in /data/rowgate.config.ts, this refuses to start until --public is added.
CMD ["serve", "--host", "0.0.0.0"]

import config from "./rowgate.config.js";

export default { ...config, postgres: { ...config.postgres, replicas: [process.env.REPLICA_DATABASE_URL] } };

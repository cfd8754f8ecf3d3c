import { resolve } from "node:path";
import { build } from "vite";

const root = resolve(import.meta.dirname, "../src/ui");

// Two builds, so that the form is one file that shares no chunk with the data browser.
for (const [name, entry] of Object.entries({ form: "served-form.ts", browser: "browser/main.ts" })) {
  await build({
    root,
    configFile: false,
    logLevel: "warn",
    publicDir: "browser/public",
    build: {
      outDir: resolve(import.meta.dirname, "../dist/ui/public"),
      emptyOutDir: false,
      license: { fileName: `${name}-licenses.md` },
      target: "es2023",
      cssTarget: ["chrome123", "firefox125", "safari17.5"],
      lib: { entry, formats: ["es"], fileName: () => `${name}.js`, cssFileName: name },
      rolldownOptions: { output: { minify: true } },
    },
  });
}

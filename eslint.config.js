import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";
import { importRules } from "./scripts/import-rules.js";

export default defineConfig(
  globalIgnores(["dist", "**/generated.ts", "**/__generated__"]),
  js.configs.recommended,
  {
    ignores: ["src/**"],
    extends: [typescript.configs.recommended],
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
  },
  {
    files: ["src/**/*.ts"],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    plugins: { rowgate: { rules: { imports: importRules } } },
    rules: {
      "rowgate/imports": "error",
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "@typescript-eslint/restrict-template-expressions": [
        "error",
        { allowAny: false, allowBoolean: false, allowNullish: false, allowNumber: true, allowRegExp: false },
      ],
    },
  },
  {
    rules: {
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
    },
  },
  {
    // The shape of a response is what a test is there to find out.
    files: ["test/**", "scripts/check-samples/**"],
    rules: { "@typescript-eslint/no-explicit-any": "off" },
  },
);

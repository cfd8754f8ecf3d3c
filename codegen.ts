import type { CodegenConfig } from "@graphql-codegen/cli";

const plugins = ["typescript-operations", "typed-document-node"];

const config: CodegenConfig = {
  schema: "schema/demo.graphql",
  config: {
    documentMode: "string",
    useTypeImports: true,
    enumsAsTypes: true,
    strictScalars: true,
    // Exact values travel as text, so that no client rounds them.
    scalars: {
      BigInt: "string",
      Binary: "string",
      Date: "string",
      DateTime: "string",
      Duration: "string",
      JSON: "unknown",
      Numeric: "string",
      Point: "{ x: number; y: number }",
      SafeInt: "number",
      Time: "string",
      UUID: "string",
    },
  },
  generates: {
    "examples/typed-client/generated.ts": { documents: "examples/typed-client/*.graphql", plugins },
    "src/ui/api/generated.ts": { documents: "src/ui/api/*.graphql", plugins },
  },
};

export default config;

import assert from "node:assert/strict";
import ts from "typescript";

/** Other packages' declarations are passed over, as Yoga's do not pass strict settings. Rowgate's must. */
const foreign = /\/node_modules\/(?!rowgate\/dist\/)/;

/** The compiler's report on a project, which is empty if all is well. */
export function typeErrors(configFile) {
  const config = ts.getParsedCommandLineOfConfigFile(configFile, undefined, {
    ...ts.sys,
    onUnRecoverableConfigFileDiagnostic: ({ messageText }) => assert.fail(messageText),
  });
  const program = ts.createProgram(config.fileNames, config.options);
  const ours = program.getSourceFiles().filter(({ fileName }) => !foreign.test(fileName));
  const diagnostics = [
    ...config.errors,
    ...program.getOptionsDiagnostics(),
    ...ours.flatMap((file) => [
      ...program.getSyntacticDiagnostics(file),
      ...program.getSemanticDiagnostics(file),
    ]),
  ];
  return ts.formatDiagnostics(diagnostics, ts.createCompilerHost(config.options));
}

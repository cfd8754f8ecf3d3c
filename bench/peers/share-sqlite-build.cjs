// Rowgate's copy of better-sqlite3 is compiled for the Node that installed it. This makes it load
// the same version's build for the benchmark's Node, and leaves that copy as it is.
const addon = "better_sqlite3.node";
const { dlopen } = process;

process.dlopen = (module, file, ...flags) => {
  const shared = `${__dirname}/node_modules/better-sqlite3/build/Release/${addon}`;
  dlopen.call(process, module, file.endsWith(addon) ? shared : file, ...flags);
};

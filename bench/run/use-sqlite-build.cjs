// Rowgate's copy of better-sqlite3 is compiled for the Node that installed it. This makes it load
// the same version's build for another Node, from SQLITE_DRIVER_FOLDER, and leaves that copy as it is.
const addon = "better_sqlite3.node";
const other = `${process.env.SQLITE_DRIVER_FOLDER}/build/Release/${addon}`;
const { dlopen } = process;

process.dlopen = (module, file, ...flags) => {
  dlopen.call(process, module, file.endsWith(addon) ? other : file, ...flags);
};

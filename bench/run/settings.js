/** What every contestant is given alike. The servers read it too. */
export const poolSize = 10;
export const sqliteSynchronous = "normal";

export const engineTitles = { postgres: "PostgreSQL", sqlite: "SQLite" };
export const workloadNames = ["point", "page", "nested", "write"];
export const largeScale = 300;
export const manyTables = 500;

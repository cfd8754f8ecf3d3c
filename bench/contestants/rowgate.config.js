import { poolSize, sqliteSynchronous } from "../run/settings.js";

export default { postgres: { pool: { max: poolSize } }, sqlite: { synchronous: sqliteSynchronous } };

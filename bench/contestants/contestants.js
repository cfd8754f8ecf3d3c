import { drizzle } from "./drizzle.js";
import { floor } from "./floor.js";
import { postgraphile } from "./postgraphile.js";
import { rowgate } from "./rowgate.js";

export const contestants = [rowgate, postgraphile(5), postgraphile(4), drizzle, floor];

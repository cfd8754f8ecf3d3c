/** The statements that create, fill and index one table. */
export function tableStatements(engine, { name, count, key, indexes = [], columns: given }) {
  const id = key ? {} : { [`${name}_id`]: { type: "integer not null", value: "n" } };
  const columns = Object.entries({ ...id, ...given });
  const links = columns.filter(([, { references }]) => references);
  const constraints = [
    `primary key (${key ?? `${name}_id`})`,
    ...links.map(([column, { references: to }]) => `foreign key (${column}) references ${to} (${to}_id)`),
  ];
  // PostgreSQL checks a full table faster than each row. SQLite cannot add a constraint later.
  const [early, late] = engine === "sqlite" ? [constraints, []] : [[], constraints];
  const definitions = [...columns.map(([column, { type }]) => `${column} ${type}`), ...early];
  const numbers =
    engine === "sqlite"
      ? `(with recursive up (n) as (select 1 union all select n + 1 from up where n < ${count}) select n from up)`
      : `generate_series(1::bigint, ${count}) as n`;
  return [
    `create table ${name} (${definitions.join(", ")})`,
    `insert into ${name} select ${columns.map(([, { value }]) => value).join(", ")} from ${numbers}`,
    ...late.map((constraint) => `alter table ${name} add ${constraint}`),
    ...[...indexes, ...links.map(([column]) => column)].map(
      (indexed, number) => `create index ${name}_index_${number} on ${name} (${indexed})`,
    ),
  ];
}

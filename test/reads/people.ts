import fc from "fast-check";

/** Few distinct values and many NULLs, so that ties and NULL placement matter on every page. */
export function peopleScript({ indexed }: { indexed: boolean }) {
  const quoted = (value) => (value === null ? "null" : typeof value === "number" ? value : `'${value}'`);
  const rows = (count, seed, ...columns) =>
    fc
      .sample(fc.tuple(...columns.map((values) => fc.constantFrom(...values))), {
        numRuns: count,
        seed,
        unbiased: true,
      })
      .map((row, index) => `(${[index + 1, ...row].map(quoted).join(", ")})`)
      .join(", ");
  return `
    create table team (id integer primary key, name text, rank integer);
    create table person (
      id integer primary key, team_id integer references team, name text, age integer not null,
      pay numeric(8, 2), seen timestamp
    );
    insert into team values ${rows(6, 1, values.name, [null, 1, 2])};
    insert into person values ${rows(40, 2, [null, 1, 2, 3, 4], values.name, values.age, values.pay, values.seen)};
    ${indexed ? "create index a on person (team_id); create index b on person (name); create index c on person (pay, id); create index d on person (seen);" : ""}
    analyze;`;
}

export const values = {
  name: [null, "ann", "bo", "bob", "cy"],
  age: [20, 30, 40],
  pay: [null, "0.10", "9.50", "10.00"],
  seen: [null, "2024-01-01 10:00:00.000100", "2024-01-01 10:00:00.000200", "2023-12-31 23:59:59.500000"],
};

const directions = {
  ASC: "asc nulls last",
  DESC: "desc nulls first",
  ASC_NULLS_FIRST: "asc nulls first",
  DESC_NULLS_LAST: "desc nulls last",
};

/** An `orderBy`, with the plain SQL that it means over `person p left join team`. */
export const orders = fc
  .array(
    fc.tuple(
      fc.constantFrom("id", "name", "age", "pay", "seen", "team.name", "team.rank"),
      fc.constantFrom(...Object.keys(directions)),
    ),
    { maxLength: 3 },
  )
  .map((terms) => ({
    orderBy: terms.map(([path, direction]) =>
      path.startsWith("team.") ? { team: { [path.slice(5)]: direction } } : { [path]: direction },
    ),
    sql: [
      ...terms.map(
        ([path, direction]) => `${path.includes(".") ? path : `p.${path}`} ${directions[direction]}`,
      ),
      "p.id",
    ].join(", "),
  }));

const signs = { eq: "=", ne: "<>", lt: "<", lte: "<=", gt: ">", gte: ">=" };

function comparisons(alias) {
  return fc.constantFrom(...Object.keys(values)).chain((column) => {
    const operands = fc.constantFrom(...values[column].filter((value) => value !== null));
    const wire = (value) => (column === "seen" ? value.replace(" ", "T") : value);
    const literal = (value) => (column === "name" || column === "seen" ? `'${value}'` : value);
    const made = (filter, sql) => ({ where: { [column]: filter }, sql: `${alias}.${column} ${sql}` });
    return fc.oneof(
      fc
        .tuple(fc.constantFrom(...Object.keys(signs)), operands)
        .map(([name, value]) => made({ [name]: wire(value) }, `${signs[name]} ${literal(value)}`)),
      fc
        .tuple(fc.boolean(), fc.array(operands, { minLength: 1, maxLength: 3 }))
        .map(([negated, list]) =>
          made(
            { [negated ? "notIn" : "in"]: list.map(wire) },
            `${negated ? "not in" : "in"} (${list.map(literal).join(", ")})`,
          ),
        ),
      fc.boolean().map((isNull) => made({ isNull }, isNull ? "is null" : "is not null")),
    );
  });
}

/** A `where` on people, with the plain SQL that it means. */
export function filters(depth = 2, alias = "p"): fc.Arbitrary<{ where: object; sql: string }> {
  if (depth === 0) return comparisons(alias);
  const inner = filters(depth - 1, alias);
  const mate = `m${depth}`;
  return fc.oneof(
    comparisons(alias),
    inner.map(({ where, sql }) => ({ where: { not: where }, sql: `not (${sql})` })),
    fc.tuple(fc.constantFrom("and", "or"), inner, inner).map(([word, left, right]) => ({
      where: { [word]: [left.where, right.where] },
      sql: `((${left.sql}) ${word} (${right.sql}))`,
    })),
    fc
      .tuple(fc.constantFrom("some", "every", "none"), filters(depth - 1, mate))
      .map(([quantifier, { where, sql }]) => {
        const mates = `select count(*) from person ${mate} where ${mate}.team_id = ${alias}.team_id`;
        const wanted = { some: "> 0", none: "= 0", every: `= (${mates})` }[quantifier];
        return {
          where: { team: { people: { [quantifier]: where } } },
          sql: `(${alias}.team_id is not null and (${mates} and ${sql}) ${wanted})`,
        };
      }),
  );
}

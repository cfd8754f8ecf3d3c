import { ask, dataOf } from "./ask.js";
import { checkEqual } from "./check-equal.js";
import { encodeRequest } from "./encode-request.js";

let documentCount = 0;

async function withCursors(server, { cursor }, cases) {
  if (!cursor) return cases;
  const bodies = cases.map(({ key }) => ({ query: cursor.query, variables: { key } }));
  const answers = await ask(server, bodies, server.contestant.tokens?.[0]);
  return cases.map((each, index) => ({ ...each, cursor: cursor.answer(answers[index]) }));
}

/** Cycles through the cases of a workload that reads. `nextNew` names each operation afresh. */
export async function readTraffic(server, operation, cases) {
  const { tokens } = server.contestant;
  const { query } = operation;
  const turns = (await withCursors(server, operation, cases)).map((each, index) => {
    const variables = operation.variables(each);
    const token = tokens?.[index % tokens.length];
    let approved;
    // Parsing every answer would make the generator the bottleneck. Equal bytes are as good a proof.
    function check(response) {
      if (response.status === 200 && approved?.equals(response.body)) return;
      checkEqual(operation.answer(dataOf(response)), each.expected);
      approved = Buffer.from(response.body);
    }
    return { request: encodeRequest({ query, variables }, token), check, variables };
  });
  let count = 0;
  const next = () => turns[count++ % turns.length];

  function nextNew() {
    const { check, variables } = next();
    const renamed = query.replace("query", `query New${documentCount++}`);
    return { request: encodeRequest({ query: renamed, variables }), check };
  }

  return { next, nextNew };
}

import { Connection } from "./connection.js";
import { encodeRequest } from "./encode-request.js";

export function dataOf({ status, body }) {
  const text = body.toString();
  const { data, errors } = status === 200 ? JSON.parse(text) : {};
  if (!data || errors) throw new Error(`The server answered ${status}: ${text.slice(0, 500)}`);
  return data;
}

/** Sends requests in turn, outside any measurement, and returns the data of each. */
export async function ask({ port }, bodies, token) {
  const connection = new Connection(port);
  try {
    const answers = [];
    for (const body of bodies) answers.push(dataOf(await connection.send(encodeRequest(body, token))));
    return answers;
  } finally {
    connection.close();
  }
}

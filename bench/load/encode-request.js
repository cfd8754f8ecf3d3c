export function encodeRequest(body, token) {
  const json = JSON.stringify(body);
  return Buffer.from(
    "POST /graphql HTTP/1.1\r\nHost: 127.0.0.1\r\n" +
      "Accept: application/json\r\nContent-Type: application/json\r\n" +
      (token ? `Authorization: Bearer ${token}\r\n` : "") +
      `Content-Length: ${Buffer.byteLength(json)}\r\n\r\n${json}`,
  );
}

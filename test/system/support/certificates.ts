import { chmodSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { daemonFolder, runTool } from "./daemon.js";

/** Two private authorities, and certificates from the first. Gives the path of a file by its name. */
export async function makeCertificates() {
  const folder = daemonFolder();
  const path = (name: string) => join(folder, name);
  const openssl = (line: string) => runTool("openssl", line.replaceAll("@", `${folder}/`).split(" "));
  const issue = (name: string, more: string) =>
    openssl(
      `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -keyout @${name}.key -out @${name}.crt ${more}`,
    );
  const signed = "-CA @ca.crt -CAkey @ca.key -addext basicConstraints=CA:FALSE";
  await issue("ca", "-subj /CN=authority");
  await issue("other", "-subj /CN=another");
  await issue("server", `-subj /CN=127.0.0.1 -addext subjectAltName=DNS:db.test,DNS:*.wild.test ${signed}`);
  await issue("client", `-subj /CN=by_certificate ${signed}`);
  await issue("stranger", "-subj /CN=by_certificate");
  await openssl("pkey -in @client.key -aes128 -passout pass:sesame -out @locked.key");
  await openssl("pkcs8 -topk8 -nocrypt -in @client.key -outform DER -out @client.der");
  chmodSync(path("client.der"), 0o600);

  writeFileSync(path("index"), "");
  writeFileSync(
    path("ca.cnf"),
    `[ca]\ndefault_ca=own\n[own]\ndatabase=${path("index")}\ndefault_md=sha256\n`,
  );
  const authority = "ca -config @ca.cnf -cert @ca.crt -keyfile @ca.key -crldays 2";
  await openssl(`${authority} -gencrl -out @empty.crl`);
  await openssl(`${authority} -revoke @server.crt`);
  await openssl(`${authority} -gencrl -out @revoked.crl`);
  return path;
}

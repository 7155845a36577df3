// The wire format of "Messaging in Jupyter": routing frames, a delimiter, an HMAC, then four frames of JSON.
import { createHmac, randomUUID, timingSafeEqual } from "node:crypto";
import { PROTOCOL_VERSION } from "../identity.js";

export type Channel = "shell" | "control" | "iopub" | "stdin" | "hb";

/** The content of a connection file. */
export type Connection = Record<`${Channel}_port`, number> & {
  transport: "tcp" | "ipc";
  ip: string;
  key: string;
  signature_scheme: string;
};

export interface Header {
  msg_id: string;
  msg_type: string;
  session: string;
  username: string;
  date: string;
  version: string;
}

export type Content = Record<string, unknown>;

export interface Message {
  header: Header;
  parent_header: Partial<Header>;
  metadata: Content;
  content: Content;
}

/** A message and the routing frames that lead back to its sender. */
export interface Envelope {
  route: Uint8Array[];
  message: Message;
}

const DELIMITER = Buffer.from("<IDS|MSG>");
const session = randomUUID();

/** The ZeroMQ endpoint of a channel. */
export function addressOf(connection: Connection, channel: Channel): string {
  const { transport, ip } = connection;
  return `${transport}://${ip}${transport === "ipc" ? "-" : ":"}${connection[`${channel}_port`]}`;
}

/** A new message, in answer to `parent` if there is one. */
export function createMessage(type: string, content: Content, parent: Partial<Header> = {}): Message {
  const date = new Date().toISOString();
  const header = { msg_id: randomUUID(), msg_type: type, session, username: "", date, version: PROTOCOL_VERSION };
  return { header, parent_header: parent, metadata: {}, content };
}

/** An empty key turns signing off. */
function sign({ key, signature_scheme }: Connection, parts: Buffer[]): Buffer {
  if (!key) return Buffer.alloc(0);
  const hmac = createHmac((signature_scheme || "hmac-sha256").replace(/^hmac-/, ""), key);
  for (const part of parts) hmac.update(part);
  return Buffer.from(hmac.digest("hex"));
}

/** The signed frames of a message. */
export function encode(connection: Connection, { route, message }: Envelope): Uint8Array[] {
  const { header, parent_header, metadata, content } = message;
  const parts = [header, parent_header, metadata, content].map((part) => Buffer.from(JSON.stringify(part)));
  return [...route, DELIMITER, sign(connection, parts), ...parts];
}

/** The message in these frames, or undefined if it is malformed or wrongly signed. */
export function decode(connection: Connection, frames: Buffer[]): Envelope | undefined {
  const start = frames.findIndex((frame) => frame.equals(DELIMITER));
  if (start < 0 || frames.length < start + 6) return undefined;
  const [signature, ...parts] = frames.slice(start + 1, start + 6);
  const expected = sign(connection, parts);
  if (connection.key && (signature.length !== expected.length || !timingSafeEqual(signature, expected))) {
    return undefined;
  }
  try {
    const [header, parent_header, metadata, content] = parts.map((part) => JSON.parse(part.toString()));
    if (typeof header.msg_type !== "string") return undefined;
    return { route: frames.slice(0, start), message: { header, parent_header, metadata, content: content ?? {} } };
  } catch {
    return undefined;
  }
}

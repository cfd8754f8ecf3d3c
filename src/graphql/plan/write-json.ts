import { getNamedType, isListType, isNonNullType, type GraphQLOutputType } from "graphql";
import { JsonBytes } from "../../formats/json-bytes.js";
import { stringifyExactJson } from "../../values/exact-json.js";
import { JsonText } from "../../values/json-text.js";
import type { RequestState } from "../request/request-state.js";
import type { ObjectPlan, PlannedField } from "./object-plan.js";

type Write = (value: unknown, request: RequestState) => void;

const [openList, closeList, openObject, closeObject, comma] = [0x5b, 0x5d, 0x7b, 0x7d, 0x2c];
const responseStart = Buffer.from('{"data":');

// Writing is synchronous, so all requests can share one buffer.
const output = new JsonBytes();

/** Unwinds the writers from a value that the standard executor would do more with than copy. */
class NeedsExecutor extends Error {}

/** A whole response as JSON, or undefined if only the standard executor can make it. A getter's error is thrown. */
export function writeResponse(root: ObjectPlan, request: RequestState): Buffer | undefined {
  try {
    output.bytes(responseStart);
    objectWriter(root)(request, request);
    output.byte(closeObject);
    return output.take();
  } catch (error) {
    if (error instanceof NeedsExecutor) return undefined;
    throw error;
  } finally {
    output.clear();
  }
}

function objectWriter(plan: ObjectPlan): Write {
  if (plan.hasResolvers)
    throw new NeedsExecutor(`${plan.typeName} has fields that only resolvers can answer`);
  if (plan.writeJson) return plan.writeJson;
  const fields = [...plan.fields].map(([key, field], index) => ({
    prefix: Buffer.from(`${index === 0 ? "" : ","}"${key}":`),
    get: field.get,
    slot: slotOf(field.type, field),
  }));
  plan.writeJson = (source, request) => {
    output.byte(openObject);
    for (const { prefix, get, slot } of fields) {
      output.bytes(prefix);
      writeValue(slot, get(source, request), request);
    }
    output.byte(closeObject);
  };
  return plan.writeJson;
}

/** How to write a field's value, or an item of a list. */
interface Slot {
  readonly nullable: boolean;
  /** Absent for a leaf. */
  readonly write: Write | undefined;
}

function slotOf(type: GraphQLOutputType, field: PlannedField): Slot {
  const inner = isNonNullType(type) ? type.ofType : type;
  const write = isListType(inner) ? listWriter(slotOf(inner.ofType, field)) : itemWriter(field);
  return { nullable: inner === type, write };
}

function listWriter(slot: Slot): Write {
  return (items, request) => {
    output.byte(openList);
    let count = 0;
    for (const item of items as unknown[]) {
      if (count++ > 0) output.byte(comma);
      writeValue(slot, item, request);
    }
    output.byte(closeList);
  };
}

function itemWriter({ object, type }: PlannedField): Write | undefined {
  if (typeof object === "function") {
    return (value, request) => {
      objectWriter(object(value as never))(value, request);
    };
  }
  if (object) return objectWriter(object);
  if ("getFields" in getNamedType(type)) throw new NeedsExecutor(`${String(type)} is left to resolvers`);
  return undefined;
}

function writeValue({ nullable, write }: Slot, value: unknown, request: RequestState): void {
  if (value === null || value === undefined) {
    if (!nullable) throw new NeedsExecutor("A value that must not be null is null");
    output.text("null");
  } else if (write) write(value, request);
  else if (typeof value === "string") output.string(value);
  else if (typeof value === "number" || typeof value === "boolean") output.text(String(value));
  else output.text(value instanceof JsonText ? value.text : stringifyExactJson(value));
}

import { z } from "zod/v3";

/** The path of every key that a schema takes, with `*` for a name that the user chooses, and each fixed choice. */
export function listKeys(schema: z.ZodTypeAny, path = ""): string[] {
  const under = (key: string) => (path ? `${path}.${key}` : key);
  if (schema instanceof z.ZodOptional) return listKeys(schema.unwrap(), path);
  if (schema instanceof z.ZodEffects) return listKeys(schema.innerType(), path);
  if (schema instanceof z.ZodArray) return listKeys(schema.element, `${path}[]`);
  if (schema instanceof z.ZodRecord) return listKeys(schema.valueSchema, under("*"));
  if (schema instanceof z.ZodEnum) return [`${path} = ${schema.options.join("|")}`];
  if (schema instanceof z.ZodLiteral) return [`${path} = ${JSON.stringify(schema.value)}`];
  if (schema instanceof z.ZodUnion) {
    return [...new Set<string>(schema.options.flatMap((option) => listKeys(option, path)))];
  }
  if (!(schema instanceof z.ZodObject)) return [path];
  return Object.keys(schema.shape)
    .sort()
    .flatMap((key) => listKeys(schema.shape[key], under(key)));
}

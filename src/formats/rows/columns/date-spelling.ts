type DateOrder = "dmy" | "mdy";

const months = "january february march april may june july august september october november december".split(
  " ",
);
const yearLast = /^(\d\d?)([./-]) ?(\d\d?)\2 ?(\d{4})(?!\d)(.*)$/;
const yearFirst = /^(\d{4})([./-])(\d\d?)\2(\d\d?)(?!\d)(.*)$/;
const dayThenName = /^(\d\d?)\.?[ -]([a-z]{3,9})\.?,?[ -](\d{4})(?!\d)(.*)$/i;
const nameThenDay = /^([a-z]{3,9})\.? (\d\d?),? (\d{4})(?!\d)(.*)$/i;

/** The two numbers before the year, if the date is spelt so that either could be the day. */
export function dayAndMonth(text: string): [number, number] | undefined {
  const match = yearLast.exec(text.trim());
  return match ? [Number(match[1]), Number(match[3])] : undefined;
}

/** A date, with any time after it, as year-month-day. Text that is spelt in no known way comes back as it is. */
export function plainDate(text: string, order: DateOrder): string {
  const [year, month, day, rest = ""] = dateParts(text.trim(), order) ?? [];
  if (year === undefined) return text;
  return `${year}-${month ?? ""}-${day ?? ""}${rest.replace(/^(?:,? +|T)(.*)/, (_all, time: string) => ` ${plainTime(time)}`)}`;
}

/** A time on the 24-hour clock, for one with AM or PM. */
export function plainTime(text: string): string {
  const [, hour, rest = ":00", half] =
    /^(0?[1-9]|1[0-2])(:[\d:.]+)?\s*([ap])\.?m\.?$/i.exec(text.trim()) ?? [];
  if (half === undefined) return text;
  return `${(Number(hour) % 12) + (half.toLowerCase() === "p" ? 12 : 0)}${rest}`;
}

function dateParts(text: string, order: DateOrder): (string | undefined)[] | undefined {
  let match = yearLast.exec(text);
  if (match)
    return order === "dmy"
      ? [match[4], match[3], match[1], match[5]]
      : [match[4], match[1], match[3], match[5]];
  if ((match = yearFirst.exec(text))) return [match[1], match[3], match[4], match[5]];
  if ((match = dayThenName.exec(text))) return [match[3], monthNumber(match[2]), match[1], match[4]];
  if ((match = nameThenDay.exec(text))) return [match[3], monthNumber(match[1]), match[2], match[4]];
  return undefined;
}

function monthNumber(name = ""): string {
  return String(months.findIndex((month) => month.startsWith(name.toLowerCase())) + 1);
}

import type { Reading } from "../clock.ts";
import type { LoggedCommand } from "../logged-command.ts";
import { code, type Field, number, text } from "./field.ts";

function at({ clock, timeMicros }: LoggedCommand): Reading {
  return clock.at(timeMicros);
}

function timestamp(command: LoggedCommand): string {
  const { date, time } = at(command);
  return `${date} ${time}.${String(command.timeMicros % 1e6).padStart(6, "0")}`;
}

export const timeFields: readonly Field[] = [
  text("DATE", "When it finished, as YYYY-MM-DD", (command) => at(command).date),
  text("TIME", "As HH:MM:SS", (command) => at(command).time),
  text("FULLSTCK", "Date and time, to the microsecond", timestamp),
  text("HOUR HR", "The start of its hour, as HH:MM", (command) => at(command).hour),
  text("1M MIN MINUTE", "Of its minute", (command) => at(command).minute),
  text("5M M5", "Of its five minutes", (command) => at(command).fiveMinutes),
  text("15M M15", "Of its quarter of an hour", (command) => at(command).quarterHour),
  number("DAY", "Day of the month", (command) => at(command).day),
  code("WEEKDAY", "Mon to Sun", (command) => at(command).weekday),
  number("WEEK WK", "ISO week", (command) => at(command).week),
  number("MONTH MON MO", "1 to 12", (command) => at(command).month),
  code("MONAME", "Jan to Dec", (command) => at(command).monthName),
  number("QUARTER QTR QUAR", "1 to 4", (command) => Math.ceil(at(command).month / 3)),
  number("YEAR YR", "Four digits", (command) => at(command).year),
];

import { InvalidArgumentError, Option } from "commander";

export function folderOption(flag: string, help: string): Option {
  return new Option(`${flag} <folder>`, help).argParser((text) => {
    if (text === "") throw new InvalidArgumentError("It must name a folder.");
    return text;
  });
}

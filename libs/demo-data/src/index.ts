export { accountsFile, type DemoFile, jsonLines, staffNumber } from "./files.ts";
export { Random } from "./random.ts";
export { cityName, type StaffRecord, staffFile, staffRecord } from "./staff.ts";

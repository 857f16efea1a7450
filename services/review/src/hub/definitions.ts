import { Code, ConnectError } from "@connectrpc/connect";
import type { ReportDefinition } from "@inverta/api/review/v1/report_definition";
import { findReport, reportKey, UnknownReportError } from "../reports/definition/names.ts";
import { suppliedReports } from "../reports/supplied-reports.ts";

const SAVED_MAX = 1000;

const supplied = new Map(suppliedReports.map((definition) => [reportKey(definition.name), definition]));

/** The supplied definitions, and over them those that users have saved. */
export class Definitions {
  readonly #saved = new Map<string, ReportDefinition>();

  /** In order of name. */
  list(): ReportDefinition[] {
    return [...new Map([...supplied, ...this.#saved]).values()].sort((a, b) => a.name.localeCompare(b.name));
  }

  get(name: string): ReportDefinition {
    try {
      return (
        this.#saved.get(reportKey(name)) ?? supplied.get(reportKey(name)) ?? findReport(this.list(), name)
      );
    } catch (error) {
      throw error instanceof UnknownReportError ? new ConnectError(error.message, Code.NotFound) : error;
    }
  }

  isSupplied(name: string): boolean {
    return supplied.has(reportKey(name));
  }

  isSaved(name: string): boolean {
    return this.#saved.has(reportKey(name));
  }

  /** Throws if a definition of this name cannot be set. */
  checkRoomFor(name: string, replace: boolean): void {
    if (!replace && (this.isSaved(name) || this.isSupplied(name))) {
      throw new ConnectError(`there already is a report "${this.get(name).name}"`, Code.AlreadyExists);
    }
    if (!this.isSaved(name) && this.#saved.size >= SAVED_MAX) {
      throw new ConnectError(`${SAVED_MAX} definitions are saved; delete one first`, Code.ResourceExhausted);
    }
  }

  set(definition: ReportDefinition): void {
    this.#saved.set(reportKey(definition.name), definition);
  }

  delete(name: string): void {
    this.#saved.delete(reportKey(name));
  }
}

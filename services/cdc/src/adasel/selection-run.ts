import type { LogEntry } from "@inverta/api/plog/v1/log_entry";
import type { FdtVersion } from "@inverta/catalog";
import { type CodePage, toByteString } from "@inverta/encoding";
import { FileShapes } from "../extract/shapes.ts";
import { type ImagePair, LoggedImage, type Origin, terminalIdOf } from "./logged-image.ts";
import type { Outputs } from "./outputs.ts";
import type { Report } from "./report.ts";
import { faultAt } from "./scanner.ts";
import type { Scope } from "./scope.ts";
import { bindSelection, type Selector } from "./selector.ts";
import type { Selection } from "./statements.ts";

export interface RunParts {
  /** A file's definitions up to the end of the stretch, oldest first. */
  versionsOf(file: number): Promise<(FdtVersion & { position: number })[]>;
  readonly afterPosition: number;
  readonly checkpointFile: number;
  readonly idPage: CodePage;
  readonly report: Report;
  readonly outputs: Outputs;
}

/** Takes log entries through the SELECT statements, to the report and the outputs. */
export class SelectionRun {
  imagesRead = 0n;
  imagesDisplayed = 0n;
  readonly warnings = new Set<string>();
  readonly #parts: RunParts;
  /** By file; those FROM USER under undefined. */
  readonly #selectors = new Map<number | undefined, Selector[]>();
  readonly #shapes = new Map<number, FileShapes>();

  constructor(parts: RunParts) {
    this.#parts = parts;
  }

  async add(selection: Selection): Promise<void> {
    const { file } = selection;
    const scope: Scope = {
      shapes: await this.#shapesInStretch(selection),
      hasUserData: file === undefined || file === this.#parts.checkpointFile,
      idPage: this.#parts.idPage,
      warn: (text) => this.warnings.add(text),
    };
    this.#selectors.set(file, [...(this.#selectors.get(file) ?? []), bindSelection(selection, scope)]);
  }

  /** Yields whenever something has been written, so that the caller can pass it on. */
  async *read({ content, position, timeMicros }: LogEntry): AsyncGenerator<void> {
    if (content.case !== "transaction" && content.case !== "userNote") return;
    const origin: Origin = {
      position: Number(position),
      timeMicros: Number(timeMicros),
      userId: content.value.userId,
      terminalId: terminalIdOf(content.value.session),
      transaction: content.case === "transaction" ? content.value.sequence : 0,
    };
    if (content.case === "userNote") {
      const [file, bytes] = [this.#parts.checkpointFile, toByteString(content.value.data)];
      const after = new LoggedImage({ type: "C5", origin, file, isn: 0, bytes, shape: undefined });
      if (content.value.command === "C5" && this.#selectorsOf(file))
        yield* this.#select(file, { before: undefined, after });
      return;
    }
    for (const { file, isn, before, after } of content.value.changes) {
      if (!this.#selectorsOf(file)) continue;
      const shapes = this.#shapes.get(file) ?? this.#addShapes(file, await this.#parts.versionsOf(file));
      const imageOf = (type: "BI" | "AI", image: Uint8Array): LoggedImage | undefined => {
        const bytes = toByteString(image);
        return bytes
          ? new LoggedImage({ type, origin, file, isn: Number(isn), bytes, shape: shapes.ofImage(bytes) })
          : undefined;
      };
      yield* this.#select(file, { before: imageOf("BI", before), after: imageOf("AI", after) });
    }
  }

  #selectorsOf(file: number): Selector[] | undefined {
    return this.#selectors.get(file) ?? this.#selectors.get(undefined);
  }

  *#select(file: number, change: ImagePair): Generator<void> {
    const { report, outputs } = this.#parts;
    this.imagesRead += change.before && change.after ? 2n : 1n;
    for (const selector of this.#selectorsOf(file) ?? []) {
      for (const action of selector(change)) {
        if (action.kind === "output") outputs.write(action.output, action.layout, action.image);
        else if (action.kind === "skip") report.skip(action.lines);
        else if (action.kind === "newPage") report.newPage();
        else {
          for (const line of action.lines()) report.print(line);
          this.imagesDisplayed++;
        }
        yield;
      }
    }
  }

  #addShapes(file: number, versions: readonly FdtVersion[]): FileShapes {
    const shapes = new FileShapes(versions);
    this.#shapes.set(file, shapes);
    return shapes;
  }

  async #shapesInStretch({ file, filePlace }: Selection): Promise<Scope["shapes"]> {
    const { versionsOf, afterPosition, checkpointFile } = this.#parts;
    if (file === undefined)
      return "FROM USER covers all files, so no field can be named; DISPLAY ALL shows them";
    const versions = await versionsOf(file);
    if (versions.length === 0) {
      if (file === checkpointFile) return "the checkpoint file has no fields; USERDATA is its content";
      throw faultAt(filePlace, `there is no file ${file} up to the end of this stretch of log`);
    }
    const shapes = this.#shapes.get(file) ?? this.#addShapes(file, versions);
    const inForce = versions.filter(
      (_, index) => (versions[index + 1]?.position ?? Number.POSITIVE_INFINITY) > afterPosition,
    );
    return [...new Set(inForce.map(({ version }) => shapes.ofVersion(version)))];
  }
}

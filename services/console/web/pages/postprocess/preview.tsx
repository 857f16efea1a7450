import { toJsonString } from "@bufbuild/protobuf";
import type { CallOptions } from "@connectrpc/connect";
import { Format, type Profile, ProfileSchema, UtilityRuns } from "@inverta/api/postprocess/v1/profile";
import type { ReactNode } from "react";
import { api } from "../../api/clients.ts";
import { useRead } from "../../api/reading.ts";
import { Callouts, Panel } from "../../ui/layout.tsx";
import { Empty, Loaded } from "../../ui/states.tsx";

const BYTES_KEPT = 100_000;
const ROWS_SHOWN = 12;
const rowsName = /\.(txt|csv|jsonl)$/;

interface Outputs {
  /** The start of each, by name. */
  texts: [string, string][];
  warnings: string[];
}

/** The layout follows from the data, so only a whole run can tell it. Such a run consumes nothing. */
async function tryOut(profile: Profile, options: CallOptions): Promise<Outputs> {
  const format = profile.format === Format.PARQUET ? Format.JSONL : profile.format;
  const starts = new Map<string, number[]>();
  const warnings: string[] = [];
  for await (const { step } of api.postprocess.run(
    { profile: { ...profile, format, utilityRuns: UtilityRuns.REPORT }, name: "preview" },
    options,
  )) {
    if (step.case === "summary") warnings.push(...step.value.warnings);
    if (step.case !== "part") continue;
    const start = starts.get(step.value.name) ?? [];
    if (start.length < BYTES_KEPT)
      starts.set(step.value.name, [...start, ...step.value.data.subarray(0, BYTES_KEPT - start.length)]);
  }
  const rank = (name: string): number => (rowsName.test(name) ? 0 : name.endsWith(".layout") ? 1 : 2);
  const names = [...starts.keys()].sort((a, b) => rank(a) - rank(b));
  return {
    texts: names.map((name) => [name, new TextDecoder().decode(Uint8Array.from(starts.get(name) ?? []))]),
    warnings,
  };
}

export function Preview({ profile }: { profile: Profile }): ReactNode {
  const enabled = profile.files.length > 0;
  const read = useRead(
    ["preview", toJsonString(ProfileSchema, profile)],
    (options) => tryOut(profile, options),
    { enabled, timeoutMs: 600_000 },
  );
  return (
    <Panel
      title="Preview"
      note={`of all that the log holds${profile.format === Format.PARQUET ? ", as JSON in place of Parquet" : ""}`}
    >
      {enabled ? (
        <Loaded read={read}>
          {({ texts, warnings }) => (
            <>
              <Callouts tone="warn" lines={warnings} />
              <ol className="entries">
                {texts.map(([name, text]) => (
                  <Output key={name} name={name} text={text} />
                ))}
              </ol>
            </>
          )}
        </Loaded>
      ) : (
        <Empty>Choose a file to see its layout and its first rows.</Empty>
      )}
    </Panel>
  );
}

function Output({ name, text }: { name: string; text: string }): ReactNode {
  const isRows = rowsName.test(name);
  const shown = isRows ? text.split("\n").slice(0, ROWS_SHOWN).join("\n") : text;
  return (
    <li>
      <details className="dump" open={isRows || name.endsWith(".layout")}>
        <summary>
          {name}
          {isRows && ", the first rows"}
        </summary>
        {shown ? <pre>{shown}</pre> : <Empty>The log holds no change that would make a row.</Empty>}
      </details>
    </li>
  );
}

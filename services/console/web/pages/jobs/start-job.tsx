import { DataFormat } from "@inverta/api/utilities/v1/data_form";
import { UnloadRequestSchema } from "@inverta/api/utilities/v1/utilities";
import { type ReactNode, useState } from "react";
import { useLocation } from "wouter";
import { api } from "../../api/clients.ts";
import { download, load } from "../../api/transfers.ts";
import { useDatabase } from "../../shell/address.ts";
import { Action } from "../../ui/actions.tsx";
import { Check, Input, Row, Select, WholeNumber } from "../../ui/fields.tsx";
import { FileField, FilesField } from "../../ui/file-fields.tsx";
import type { Values } from "../../ui/form.tsx";
import { Progress } from "./job-state.tsx";

const unloadFormats = [
  [DataFormat.JSON_LINES, "JSON lines", "jsonl"],
  [DataFormat.CSV, "CSV", "csv"],
  [DataFormat.COMPRESSED, "Compressed, with the FDT", "cmp"],
] as const;

export function useOpenJob(): (started: { job: bigint }) => void {
  const [, navigate] = useLocation();
  return ({ job }) => navigate(`/jobs/${job}`);
}

export function Load(): ReactNode {
  const database = useDatabase();
  const open = useOpenJob();
  const [sent, setSent] = useState<{ done: number; total: number }>();
  const run = async (values: Values, closed: AbortSignal): Promise<void> => {
    const input = values.file("input");
    const form = { format: /\.[ct]sv$/i.test(input.name) ? DataFormat.CSV : DataFormat.UNSPECIFIED };
    const start = {
      database,
      file: values.number("file"),
      form,
      intake: { rejectsMax: values.number("rejectsMax") },
      newIsns: values.flag("newIsns"),
      test: values.flag("test"),
    };
    const { jobId } = await load(start, input, closed, (done) =>
      setSent({ done, total: input.size }),
    ).finally(() => setSent(undefined));
    open({ job: jobId });
  };
  return (
    <Action
      label="Load"
      title="Load records"
      lead="All are added, or none. The file refuses updates meanwhile."
      needs="administer"
      run={run}
    >
      <Row>
        <FileField />
        <WholeNumber name="rejectsMax" label="Faulty records to leave out" placeholder="none" max={100_000} />
      </Row>
      <Input
        name="input"
        label="Input"
        type="file"
        required
        hint="JSON lines, the compressed format, or CSV if its name says so."
      />
      <Check name="newIsns" label="Ignore the input's ISNs" />
      <Check name="test" label="Only check the input" />
      {sent && (
        <Progress
          step={sent.done < sent.total ? "Bytes sent" : "Building the inverted lists; bytes sent"}
          {...sent}
        />
      )}
    </Action>
  );
}

export function Unload(): ReactNode {
  const database = useDatabase();
  const run = (values: Values): void => {
    const [format, , extension] =
      unloadFormats.find(([each]) => each === values.number("format")) ?? unloadFormats[0];
    const file = values.number("file");
    download("unload", `file-${file}.${extension}`, UnloadRequestSchema, {
      database,
      file,
      form: { format },
      order: values.text("order"),
    });
  };
  return (
    <Action
      label="Unload"
      title="Unload a file"
      lead="Its records as of one moment, as a download."
      needs="read"
      run={run}
    >
      <Row>
        <FileField />
        <Select
          name="format"
          label="Format"
          choices={unloadFormats.map(([format, text]) => [format, text])}
        />
        <Input name="order" label="By descriptor" placeholder="ISN" />
      </Row>
    </Action>
  );
}

export function Save(): ReactNode {
  const database = useDatabase();
  const open = useOpenJob();
  return (
    <Action
      label="Save"
      title={`Save database ${database}`}
      lead="To the save folder of the utilities service, while users go on working."
      needs="administer"
      run={(values) =>
        api.recovery
          .saveToFolder({
            save: { database, files: values.numbers("files"), incremental: values.flag("incremental") },
          })
          .then(open)
      }
    >
      <FilesField hint="None means the whole database." />
      <Check name="incremental" label="Only what has changed since the last save" />
    </Action>
  );
}

export function Verify(): ReactNode {
  const database = useDatabase();
  const open = useOpenJob();
  return (
    <Action
      label="Verify"
      title={`Verify database ${database}`}
      lead="Checks the records against the inverted lists, while users go on working."
      needs="administer"
      run={(values) => api.verify.verify({ database, files: values.numbers("files") }).then(open)}
    >
      <FilesField hint="None means all." />
    </Action>
  );
}

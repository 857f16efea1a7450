import { clone, create } from "@bufbuild/protobuf";
import { type DateStyle, GeneratedKind, LayoutOptionsSchema } from "@inverta/api/postprocess/v1/layout";
import {
  FileProfileSchema,
  type Format,
  type Mode,
  type Profile,
  ProfileSchema,
} from "@inverta/api/postprocess/v1/profile";
import { type ReactNode, useState } from "react";
import { useLocation } from "wouter";
import { api } from "../../api/clients.ts";
import { useRead } from "../../api/reading.ts";
import { linkTo, useDatabase, useParameters } from "../../shell/address.ts";
import { useLack } from "../../ui/actions.tsx";
import { Check, Input, Row, Select, WholeNumber } from "../../ui/fields.tsx";
import { FilesField } from "../../ui/file-fields.tsx";
import { Form, type Values } from "../../ui/form.tsx";
import { Page, Panel } from "../../ui/layout.tsx";
import { useSettled } from "../../ui/settled.ts";
import { Empty, Loaded } from "../../ui/states.tsx";
import { dateStyles, formats, generated, modes } from "./choices.ts";
import { Preview } from "./preview.tsx";

const switches = [
  ["counts", "Write the count of each repeating field"],
  ["signs", "Give every number a sign position"],
  ["shortNames", "Short names, and values as stored"],
  ["spreadsheetSafe", "Keep spreadsheets from running CSV text as formulas"],
] as const;

export function ProfilePage(): ReactNode {
  const database = useDatabase();
  const name = useParameters()[0].get("name") ?? "";
  // A new profile starts from the default one, which the service would lay under it anyway.
  const read = useRead(["profile", name], (options) => api.profiles.listProfiles({ name }, options));
  return (
    <Page title={name || "Build a profile"} parent={["Post-processing", "/profiles"]}>
      <Loaded read={read}>
        {({ profiles }) => {
          const found = profiles.find((saved) => saved.name === (name || "default"))?.profile;
          if (name && !found) return <Empty>There is no such profile.</Empty>;
          const profile = name && found ? found : { ...(found ?? create(ProfileSchema)), database };
          return <Editor key={name} name={name} saved={profile} taken={profiles.map((each) => each.name)} />;
        }}
      </Loaded>
    </Page>
  );
}

/** Options that the form does not have stay as they were saved. */
function profileOf(saved: Profile, values: Values): Profile {
  const profile = clone(ProfileSchema, saved);
  const layout = profile.layout ?? create(LayoutOptionsSchema);
  for (const [key] of switches) layout[key] = values.flag(key);
  layout.fields = values.list("fields");
  layout.occurrences = values.text("occurrences") ? values.number("occurrences") : undefined;
  layout.dates = values.choice<DateStyle>("dates");
  layout.generate = [
    ...(values.numbers("generate") as GeneratedKind[]),
    ...layout.generate.filter((kind) => kind === GeneratedKind.OPTIONS),
  ];
  const files = values.list("files").map(Number).filter(Number.isSafeInteger);
  return {
    ...profile,
    layout,
    files: files.map(
      (file) => profile.files.find((each) => each.file === file) ?? create(FileProfileSchema, { file }),
    ),
    mode: values.choice<Mode>("mode"),
    format: values.choice<Format>("format"),
  };
}

function Editor({ name, saved, taken }: { name: string; saved: Profile; taken: string[] }): ReactNode {
  const [, navigate] = useLocation();
  const [draft, setDraft] = useState(saved);
  const save = async (values: Values): Promise<string> => {
    const chosen = name || values.text("name");
    if (!name && taken.includes(chosen)) throw new Error(`there is a profile ${chosen} already`);
    const profile = { ...profileOf(saved, values), schedule: values.text("schedule") };
    const start = values.flag("oldest") ? { point: { case: "oldest" as const, value: true } } : undefined;
    await api.profiles.saveProfile({ name: chosen, profile, start });
    navigate(linkTo("/profiles", { name: chosen }));
    return `profile ${chosen} is saved`;
  };
  const { layout } = saved;
  return (
    <div className="columns uneven">
      <Panel title="Profile" padded>
        <Form
          submit="Save profile"
          onSubmit={save}
          onChange={(values) => setDraft(profileOf(saved, values))}
          obstacle={useLack("administer")}
        >
          {!name && (
            <Input
              name="name"
              label="Name"
              maxLength={64}
              required
              hint="Lower-case letters, digits, hyphens and underscores."
            />
          )}
          <FilesField initial={saved.files.map(({ file }) => file)} />
          <Row>
            <Select name="mode" label="Mode" choices={modes} defaultValue={saved.mode} />
            <Select name="format" label="Format" choices={formats} defaultValue={saved.format} />
          </Row>
          <Input name="fields" label="Fields" placeholder="all" defaultValue={layout?.fields.join(", ")} />
          <Row>
            <WholeNumber
              name="occurrences"
              label="Occurrences kept"
              placeholder="as found"
              defaultValue={layout?.occurrences}
            />
            <Select name="dates" label="Dates" choices={dateStyles} defaultValue={layout?.dates} />
          </Row>
          {switches.map(([key, label]) => (
            <Check key={key} name={key} label={label} defaultChecked={layout?.[key]} />
          ))}
          <fieldset className="field">
            <legend>Also generate</legend>
            <div className="checks">
              {generated.map(([kind, label]) => (
                <Check
                  key={kind}
                  name="generate"
                  value={kind}
                  label={label}
                  defaultChecked={layout?.generate.includes(kind as GeneratedKind)}
                />
              ))}
            </div>
          </fieldset>
          <Input
            name="schedule"
            label="Schedule"
            className="fixed"
            placeholder="on demand"
            defaultValue={saved.schedule}
            hint={`A cron expression, in ${saved.timeZone || "UTC"}.`}
          />
          {!name && <Check name="oldest" label="Start with the oldest entry of the log, not with the next" />}
        </Form>
      </Panel>
      <Preview profile={useSettled(draft)} />
    </div>
  );
}

import {
  create,
  type DescMessage,
  fromJsonString,
  type MessageInitShape,
  toJsonString,
} from "@bufbuild/protobuf";
import { type LoadResponse, LoadResponseSchema, LoadStartSchema } from "@inverta/api/utilities/v1/utilities";
import { announce } from "../ui/notices.tsx";
import { credentials } from "./token.ts";

/** XMLHttpRequest, since `fetch` tells nothing of an upload's progress. */
export function load(
  start: MessageInitShape<typeof LoadStartSchema>,
  input: File,
  signal: AbortSignal,
  onProgress: (bytes: number) => void,
): Promise<LoadResponse> {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    const parameters = new URLSearchParams({
      start: toJsonString(LoadStartSchema, create(LoadStartSchema, start)),
    });
    request.open("POST", `/transfers/load?${parameters}`);
    request.setRequestHeader("authorization", `Bearer ${credentials.get().token}`);
    request.upload.onprogress = ({ loaded }) => onProgress(loaded);
    request.onerror = () =>
      reject(new Error("the upload was cut off; the list of jobs tells how the load ended"));
    request.onabort = () => reject(new Error("the load is given up; the list of jobs tells how it ended"));
    signal.addEventListener("abort", () => request.abort());
    request.onload = () =>
      request.status === 200
        ? resolve(fromJsonString(LoadResponseSchema, request.responseText))
        : reject(new Error(request.responseText));
    request.send(input);
  });
}

/** The browser streams it to disk. Only a refusal ever loads into the frame. */
export function download<Schema extends DescMessage>(
  kind: "unload" | "output",
  name: string,
  schema: Schema,
  request: MessageInitShape<Schema>,
): void {
  const frame = Object.assign(document.createElement("iframe"), {
    name: `download-${performance.now()}`,
    hidden: true,
  });
  const form = Object.assign(document.createElement("form"), {
    method: "post",
    action: `/transfers/${kind}`,
    target: frame.name,
  });
  const fields = {
    token: credentials.get().token,
    name,
    request: toJsonString(schema, create(schema, request)),
  };
  for (const [key, value] of Object.entries(fields))
    form.append(Object.assign(document.createElement("input"), { type: "hidden", name: key, value }));
  document.body.append(frame, form);
  frame.onload = () => {
    announce(frame.contentDocument?.body.textContent || `${name} could not be downloaded`, "bad");
    frame.remove();
  };
  form.submit();
  form.remove();
}

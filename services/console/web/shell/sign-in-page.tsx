import type { ReactNode } from "react";
import { isToken, signIn } from "../api/token.ts";
import { Input } from "../ui/fields.tsx";
import { Form, type Values } from "../ui/form.tsx";
import { sentence } from "../ui/format.ts";
import mark from "./mark.svg";

export function SignInPage({ problem }: { problem: string }): ReactNode {
  const submit = (values: Values): void => {
    if (!isToken(values.text("token"))) throw new Error("a token is printable ASCII without blanks");
    signIn(values.text("token"));
  };
  return (
    <main className="sign-in">
      <title>Sign in · Inverta</title>
      <div className="panel padded">
        <h1 className="brand">
          <img src={mark} alt="" /> Inverta
        </h1>
        {problem && (
          <p className="callout bad" role="alert">
            {sentence(problem)}
          </p>
        )}
        <Form submit="Sign in" onSubmit={submit}>
          <Input name="token" label="Token" type="password" required autoFocus />
        </Form>
        <p className="muted">
          <code>inverta console</code> prints a link that signs you in. An administrator makes tokens with{" "}
          <code>inverta token create</code>.
        </p>
      </div>
    </main>
  );
}

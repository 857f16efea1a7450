import type { ReactNode } from "react";
import { Link, Redirect, Route, Switch } from "wouter";
import { useStore } from "../api/store.ts";
import { credentials } from "../api/token.ts";
import { ChangesPage } from "../pages/changes/changes-page.tsx";
import { LogPage } from "../pages/changes/log-page.tsx";
import { SubscriptionPage } from "../pages/changes/subscription-page.tsx";
import { DatabasesPage } from "../pages/databases/databases-page.tsx";
import { ParametersPage } from "../pages/databases/parameters-page.tsx";
import { DefinePage } from "../pages/files/define-page.tsx";
import { FilePage } from "../pages/files/file-page.tsx";
import { FilesPage } from "../pages/files/files-page.tsx";
import { JobPage } from "../pages/jobs/job-page.tsx";
import { JobsPage } from "../pages/jobs/jobs-page.tsx";
import { OverviewPage } from "../pages/overview/overview-page.tsx";
import { PartitionsPage } from "../pages/partitions/partitions-page.tsx";
import { ProfilePage } from "../pages/postprocess/profile-page.tsx";
import { ProfilesPage } from "../pages/postprocess/profiles-page.tsx";
import { RecordPage } from "../pages/records/record-page.tsx";
import { RecordsPage } from "../pages/records/records-page.tsx";
import { ReportEditorPage } from "../pages/review/report-editor-page.tsx";
import { ReportPage } from "../pages/review/report-page.tsx";
import { ReportsPage } from "../pages/review/reports-page.tsx";
import { TracePage } from "../pages/traces/trace-page.tsx";
import { TracesPage } from "../pages/traces/traces-page.tsx";
import { UsersPage } from "../pages/users/users-page.tsx";
import { WorkbenchPage } from "../pages/workbench/workbench-page.tsx";
import { Page } from "../ui/layout.tsx";
import { Empty } from "../ui/states.tsx";
import { numberIn } from "./address.ts";
import { Frame } from "./frame.tsx";
import { SignInPage } from "./sign-in-page.tsx";

const noSuchPage = (
  <Page title="No such page">
    <Empty>
      Nothing lives at this address. <Link href="~/">Start at the overview</Link>.
    </Empty>
  </Page>
);

export function App(): ReactNode {
  const { token, problem } = useStore(credentials);
  if (!token) return <SignInPage problem={problem} />;
  return (
    <Switch key={token}>
      <Route path="/db/:database" nest>
        {({ database }) =>
          numberIn(database) ? (
            <Frame>
              <Pages />
            </Frame>
          ) : (
            <main>{noSuchPage}</main>
          )
        }
      </Route>
      <Redirect to="/db/1" replace />
    </Switch>
  );
}

function Pages(): ReactNode {
  return (
    <Switch>
      <Route path="/" component={OverviewPage} />
      <Route path="/databases" component={DatabasesPage} />
      <Route path="/parameters" component={ParametersPage} />
      <Route path="/partitions" component={PartitionsPage} />
      <Route path="/files" component={FilesPage} />
      <Route path="/files/new" component={DefinePage} />
      <Route path="/files/:file">
        {({ file }) => (numberIn(file) ? <FilePage file={numberIn(file)} /> : noSuchPage)}
      </Route>
      <Route path="/records/:file?">
        {({ file }) => (!file || numberIn(file) ? <RecordsPage file={numberIn(file)} /> : noSuchPage)}
      </Route>
      <Route path="/records/:file/:isn">
        {({ file, isn }) =>
          numberIn(file) && numberIn(isn) ? (
            <RecordPage file={numberIn(file)} isn={numberIn(isn)} />
          ) : (
            noSuchPage
          )
        }
      </Route>
      <Route path="/workbench" component={WorkbenchPage} />
      <Route path="/users" component={UsersPage} />
      <Route path="/changes" component={ChangesPage} />
      <Route path="/changes/:name">{({ name }) => <SubscriptionPage name={name} />}</Route>
      <Route path="/log" component={LogPage} />
      <Route path="/profiles" component={ProfilesPage} />
      <Route path="/profiles/edit" component={ProfilePage} />
      <Route path="/review" component={ReportsPage} />
      <Route path="/review/show" component={ReportPage} />
      <Route path="/review/edit" component={ReportEditorPage} />
      <Route path="/traces" component={TracesPage} />
      <Route path="/traces/:id">{({ id }) => <TracePage id={id} />}</Route>
      <Route path="/jobs" component={JobsPage} />
      <Route path="/jobs/:id">
        {({ id }) => (/^\d{1,18}$/.test(id) ? <JobPage id={BigInt(id)} /> : noSuchPage)}
      </Route>
      <Route>{noSuchPage}</Route>
    </Switch>
  );
}

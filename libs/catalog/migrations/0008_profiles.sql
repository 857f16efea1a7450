CREATE TABLE "inverta"."profile_runs" (
	"number" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "inverta"."profile_runs_number_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"id" uuid NOT NULL,
	"profile" text NOT NULL,
	"scheduled" boolean NOT NULL,
	"state" text NOT NULL,
	"started_at" timestamp with time zone DEFAULT now() NOT NULL,
	"ended_at" timestamp with time zone,
	"problem" text,
	"summary" jsonb,
	"settled" boolean DEFAULT false NOT NULL,
	"announced" boolean DEFAULT false NOT NULL,
	CONSTRAINT "profile_runs_id_unique" UNIQUE("id")
);
--> statement-breakpoint
CREATE TABLE "inverta"."profiles" (
	"name" text PRIMARY KEY NOT NULL,
	"definition" text NOT NULL,
	"database" integer,
	"history" text NOT NULL,
	"position" bigint NOT NULL,
	"next_run_at" timestamp with time zone
);
--> statement-breakpoint
ALTER TABLE "inverta"."profile_runs" ADD CONSTRAINT "profile_runs_profile_profiles_name_fk" FOREIGN KEY ("profile") REFERENCES "inverta"."profiles"("name") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "inverta"."profiles" ADD CONSTRAINT "profiles_database_databases_number_fk" FOREIGN KEY ("database") REFERENCES "inverta"."databases"("number") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "profile_runs_by_profile" ON "inverta"."profile_runs" USING btree ("profile","number");--> statement-breakpoint
CREATE UNIQUE INDEX "profile_runs_one_running" ON "inverta"."profile_runs" USING btree ("profile") WHERE "inverta"."profile_runs"."state" = 'running';
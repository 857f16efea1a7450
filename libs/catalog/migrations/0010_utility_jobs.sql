CREATE TABLE "inverta"."utility_jobs" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "inverta"."utility_jobs_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"kind" text NOT NULL,
	"database" integer NOT NULL,
	"files" jsonb NOT NULL,
	"user" text NOT NULL,
	"state" text NOT NULL,
	"started_at" timestamp with time zone DEFAULT now() NOT NULL,
	"ended_at" timestamp with time zone,
	"condition_code" integer DEFAULT 0 NOT NULL,
	"problem" text DEFAULT '' NOT NULL,
	"report" text DEFAULT '[]' NOT NULL,
	"result" text DEFAULT '{}' NOT NULL,
	"leftovers" jsonb
);

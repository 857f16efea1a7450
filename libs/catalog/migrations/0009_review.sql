CREATE TABLE "inverta"."report_checkpoints" (
	"subject" text NOT NULL,
	"part" integer NOT NULL,
	"content" "bytea" NOT NULL,
	CONSTRAINT "report_checkpoints_subject_part_pk" PRIMARY KEY("subject","part")
);
--> statement-breakpoint
CREATE TABLE "inverta"."report_definitions" (
	"key" text PRIMARY KEY NOT NULL,
	"definition" text NOT NULL
);
--> statement-breakpoint
CREATE TABLE "inverta"."report_history" (
	"id" uuid PRIMARY KEY NOT NULL,
	"key" text NOT NULL,
	"name" text NOT NULL,
	"database" integer NOT NULL,
	"layout" text NOT NULL,
	"since" timestamp with time zone NOT NULL,
	"until" timestamp with time zone NOT NULL,
	"rows" integer NOT NULL,
	"commands" bigint NOT NULL,
	"definition" text NOT NULL,
	"state" "bytea" NOT NULL
);
--> statement-breakpoint
CREATE TABLE "inverta"."file_snapshots" (
	"database" integer NOT NULL,
	"file" integer NOT NULL,
	"time" timestamp with time zone NOT NULL,
	"name" text NOT NULL,
	"generation" bigint NOT NULL,
	"fdt_version" integer NOT NULL,
	"top_isn" bigint NOT NULL,
	"records" bigint NOT NULL,
	"records_estimated" boolean NOT NULL,
	"record_bytes" bigint NOT NULL,
	"index_bytes" bigint NOT NULL,
	"lob_bytes" bigint NOT NULL,
	"lob_bytes_estimated" boolean NOT NULL,
	CONSTRAINT "file_snapshots_database_file_time_pk" PRIMARY KEY("database","file","time")
);
--> statement-breakpoint
CREATE TABLE "inverta"."pool_snapshots" (
	"database" integer NOT NULL,
	"pool" text NOT NULL,
	"time" timestamp with time zone NOT NULL,
	"entries" bigint NOT NULL,
	"high" bigint NOT NULL,
	"capacity" bigint NOT NULL,
	CONSTRAINT "pool_snapshots_database_pool_time_pk" PRIMARY KEY("database","pool","time")
);
--> statement-breakpoint
CREATE INDEX "report_history_by_report" ON "inverta"."report_history" USING btree ("key","database","since");--> statement-breakpoint
CREATE INDEX "report_history_by_age" ON "inverta"."report_history" USING btree ("until");--> statement-breakpoint
CREATE INDEX "file_snapshots_by_time" ON "inverta"."file_snapshots" USING btree ("time");--> statement-breakpoint
CREATE INDEX "pool_snapshots_by_time" ON "inverta"."pool_snapshots" USING btree ("time");
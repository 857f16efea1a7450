CREATE TABLE "inverta"."file_events" (
	"database" integer NOT NULL,
	"history" text NOT NULL,
	"position" bigint NOT NULL,
	"file" integer NOT NULL,
	"version" integer NOT NULL,
	"time" timestamp with time zone NOT NULL,
	"detail" text NOT NULL,
	"user_name" text NOT NULL,
	CONSTRAINT "file_events_database_history_file_position_pk" PRIMARY KEY("database","history","file","position")
);
--> statement-breakpoint
ALTER TABLE "inverta"."file_events" ADD CONSTRAINT "file_events_database_databases_number_fk" FOREIGN KEY ("database") REFERENCES "inverta"."databases"("number") ON DELETE cascade ON UPDATE no action;
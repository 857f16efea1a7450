CREATE TABLE "inverta"."log_readers" (
	"database" integer NOT NULL,
	"kind" text NOT NULL,
	"name" text NOT NULL,
	"position" bigint NOT NULL,
	"objects_position" bigint,
	"moved_at" timestamp with time zone DEFAULT now() NOT NULL,
	"given_up" text,
	CONSTRAINT "log_readers_database_kind_name_pk" PRIMARY KEY("database","kind","name")
);
--> statement-breakpoint
ALTER TABLE "inverta"."log_readers" ADD CONSTRAINT "log_readers_database_databases_number_fk" FOREIGN KEY ("database") REFERENCES "inverta"."databases"("number") ON DELETE no action ON UPDATE no action;
CREATE TABLE "inverta"."database_settings" (
	"database" integer NOT NULL,
	"kind" text NOT NULL,
	"key" text NOT NULL,
	"value" jsonb NOT NULL,
	CONSTRAINT "database_settings_database_kind_key_pk" PRIMARY KEY("database","kind","key")
);
--> statement-breakpoint
CREATE TABLE "inverta"."operator_states" (
	"database" integer NOT NULL,
	"kind" text NOT NULL,
	"key" text NOT NULL,
	"value" jsonb NOT NULL,
	CONSTRAINT "operator_states_database_kind_key_pk" PRIMARY KEY("database","kind","key")
);
--> statement-breakpoint
ALTER TABLE "inverta"."database_settings" ADD CONSTRAINT "database_settings_database_databases_number_fk" FOREIGN KEY ("database") REFERENCES "inverta"."databases"("number") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "inverta"."operator_states" ADD CONSTRAINT "operator_states_database_databases_number_fk" FOREIGN KEY ("database") REFERENCES "inverta"."databases"("number") ON DELETE cascade ON UPDATE no action;
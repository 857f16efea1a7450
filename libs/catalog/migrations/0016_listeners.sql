CREATE TABLE "inverta"."listeners" (
	"port" integer PRIMARY KEY NOT NULL,
	"host" text NOT NULL,
	"database" integer NOT NULL,
	"role" text NOT NULL,
	"tls" boolean NOT NULL
);

-- All that Inverta needs of PostgreSQL: an ordinary role, and a database that it owns.
\getenv password INVERTA_PASSWORD
create role inverta login password :'password';
create database inverta owner inverta encoding 'UTF8' locale 'C' template template0;

# One image for every service and for the command: `inverta serve NAME` picks the service.
FROM node:24-bookworm-slim AS build
WORKDIR /source
COPY . .
RUN node scripts/run.js node scripts/bundle.ts

# The bundle has no dependencies, and a deployment brings its own PostgreSQL and NATS.
FROM node:24-bookworm-slim
WORKDIR /opt/inverta
COPY --from=build /source/package.json /source/LICENSE ./
COPY --from=build /source/bin bin
COPY --from=build /source/dist dist
RUN ln -s /opt/inverta/bin/inverta.js /usr/local/bin/inverta && install -d -o 1000 -g 1000 /var/lib/inverta
# By number, so that Kubernetes can tell that it is not root.
USER 1000:1000
WORKDIR /tmp
EXPOSE 17400 17410
ENTRYPOINT ["inverta"]
CMD ["--help"]

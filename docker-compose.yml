# A whole cluster on one machine. docs/cluster.md says how to start it, and which parts were tried.
name: lipari

x-settings: &settings
  LIPARI_DATABASE_URL: postgresql://lipari:${POSTGRES_PASSWORD:?Set it in .env}@postgres/lipari
  LIPARI_REDIS_URL: redis://:${REDIS_PASSWORD:?Set it in .env}@redis
  LIPARI_PUBLIC_URL: ${PUBLIC_URL:-http://localhost:8000}
  # Only the proxy can reach the web servers.
  LIPARI_TRUSTED_PROXIES: "*"
  LIPARI_PRINT_LINK: "false"
  LIPARI_LOG_FORMAT: json
  LIPARI_LOG_LEVEL: info
  # The workers share their time among these.
  LIPARI_MAX_RUNS: ${MAX_RUNS:-200}

x-lipari: &lipari
  image: lipari:local
  pull_policy: never
  environment: *settings
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-lasting: &lasting
  restart: unless-stopped
  stop_grace_period: 40s
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_healthy }

x-web: &web
  <<: [*lipari, *lasting]
  command: [serve, --no-browser]
  healthcheck:
    test:
      - CMD
      - python
      - -c
      - |
        import http.client, os, sys
        server = http.client.HTTPConnection("127.0.0.1", int(os.environ["LIPARI_PORT"]))
        server.request("GET", "/readyz")
        sys.exit(server.getresponse().status != 200)
    interval: 10s
    start_period: 30s

services:
  proxy:
    image: nginxinc/nginx-unprivileged:1.28-alpine
    restart: unless-stopped
    ports: ["${LISTEN:-127.0.0.1:8000}:8080"]
    volumes: ["./deploy/nginx.conf:/etc/nginx/nginx.conf:ro"]
    # It looks the web servers' addresses up when it starts.
    depends_on:
      web-1: { condition: service_healthy, restart: true }
      web-2: { condition: service_healthy, restart: true }
    healthcheck:
      test: [CMD, wget, --quiet, --spider, "http://127.0.0.1:8080/healthz"]
      interval: 10s

  web-1: *web
  web-2: *web

  worker:
    <<: [*lipari, *lasting]
    command: [worker]
    deploy:
      replicas: ${WORKERS:-2}
    healthcheck:
      test: [CMD-SHELL, 'find "$$LIPARI_DATA/worker.alive" -mmin -1 | grep -q .']
      interval: 10s
      start_period: 30s

  migrate:
    <<: *lipari
    build: .
    pull_policy: build
    command: [migrate]
    depends_on:
      postgres: { condition: service_healthy }

  postgres:
    image: postgres:15-bookworm
    restart: unless-stopped
    command: [postgres, --max_connections=300]
    shm_size: 256m
    environment:
      POSTGRES_USER: lipari
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      # By TCP, since the image first starts a server on the socket alone to set itself up.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=lipari]
      interval: 5s
      start_period: 30s

  redis:
    image: redis:7-bookworm
    restart: unless-stopped
    # It holds nothing that must last.
    command: [redis-server, --save, "", --requirepass, "${REDIS_PASSWORD:?Set it in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?Set it in .env}
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s

volumes:
  database:

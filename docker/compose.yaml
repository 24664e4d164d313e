# Copy env.example to .env and fill it in, then: docker compose up --build --detach
name: lubdub

x-site: &site
  build: {context: .., dockerfile: docker/Dockerfile}
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  env_file: .env
  environment:
    LUBDUB_SITE_URL: ${LUBDUB_SITE_URL:?set it in .env}
    LUBDUB_SECRET_KEY: ${LUBDUB_SECRET_KEY:?set it in .env}
    DATABASE_URL: postgres://lubdub:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/lubdub
    REDIS_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis:6379/0
    LUBDUB_PROXY_COUNT: "1"
    LUBDUB_LOG_FORMAT: json
    LUBDUB_LOG_LEVEL: ${LUBDUB_LOG_LEVEL:-INFO}
  volumes: ["files:/data/files", "backups:/backups"]
  depends_on:
    migrate: {condition: service_completed_successfully}

x-check: &check
  interval: 30s
  timeout: 20s
  start_period: 30s

services:
  proxy:
    image: caddy:2-alpine
    restart: unless-stopped
    ports: ["80:80", "443:443"]
    environment:
      LUBDUB_SITE_URL: ${LUBDUB_SITE_URL}
    volumes: ["./Caddyfile:/etc/caddy/Caddyfile:ro", "certificates:/data"]
    depends_on: [web]
    healthcheck:
      <<: *check
      test: [CMD, nc, -z, 127.0.0.1, "443"]

  migrate:
    <<: *site
    command: [lubdub, migrate, --no-input]
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}
      redis: {condition: service_healthy}

  web:
    <<: *site
    command: [lubdub, serve, web, --host, 0.0.0.0, --port, "8000"]
    healthcheck:
      <<: *check
      test: [CMD, lubdub, alive, web, --port, "8000"]

  worker:
    <<: *site
    command: [lubdub, serve, worker]
    deploy: {replicas: 2}
    healthcheck:
      <<: *check
      test: [CMD, lubdub, alive, worker]

  training:
    <<: *site
    command: [lubdub, serve, training]
    healthcheck:
      <<: *check
      test: [CMD, lubdub, alive, training]

  # Named, so that Compose refuses to start a second one.
  scheduler:
    <<: *site
    container_name: lubdub-scheduler
    command: [lubdub, serve, scheduler]
    healthcheck:
      <<: *check
      test: [CMD, lubdub, alive, scheduler]

  postgres:
    image: postgres:17-alpine
    restart: unless-stopped
    # Each web process holds up to eight connections.
    command: [postgres, -c, max_connections=200, -c, log_error_verbosity=terse, -c, log_min_error_statement=panic]
    shm_size: 256mb
    environment:
      POSTGRES_USER: lubdub
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, lubdub]
      interval: 5s
      retries: 12

  redis:
    image: redis:7-alpine
    restart: unless-stopped
    command: [redis-server, --appendonly, "yes", --requirepass, "${REDIS_PASSWORD}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD}
    volumes: ["broker:/data"]
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s
      retries: 12

volumes:
  backups:
  broker:
  certificates:
  database:
  files:

# Run ./prepare.sh first: there are no default passwords. See docs/deploy.md.
name: pitchline

services:
  mosquitto:
    image: eclipse-mosquitto:2.0
    restart: unless-stopped
    ports: ["8883:8883"]
    environment:
      PASSWORD: ${BROKER_PASSWORD:?run prepare.sh}
    volumes:
      - ./mosquitto/mosquitto.conf:/mosquitto/config/mosquitto.conf:ro
      - ./mosquitto/acl:/mosquitto/config/acl:ro
      - ./secrets/passwords:/mosquitto/config/passwords:ro
      - ./secrets/server.crt:/mosquitto/config/server.crt:ro
      - ./secrets/server.key:/mosquitto/config/server.key:ro
      - mosquitto:/mosquitto/data
    healthcheck:
      test:
        - CMD-SHELL
        - mosquitto_sub -h 127.0.0.1 -p 1883 -u pitchline -P "$$PASSWORD" -t pitchline/v1/alarms -E
      interval: 10s
      timeout: 5s

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: pitchline
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD:?run prepare.sh}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP: while the image sets up a new database, only the socket answers.
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, pitchline]
      interval: 10s
      timeout: 5s
      start_period: 30s

  pitchline:
    build: { context: .., dockerfile: deploy/Dockerfile }
    restart: unless-stopped
    stop_grace_period: 30s
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    depends_on:
      mosquitto: { condition: service_healthy }
      postgres: { condition: service_healthy }
    ports: ["8000:8000"]
    environment:
      PITCHLINE_DB: postgresql://pitchline@postgres/pitchline
      PGPASSWORD: ${DATABASE_PASSWORD:?run prepare.sh}
      PITCHLINE_BROKER: mqtts://mosquitto:8883
      PITCHLINE_BROKER_CA: /etc/pitchline/ca.crt
      PITCHLINE_BROKER_USER: pitchline
      PITCHLINE_BROKER_PASSWORD: ${BROKER_PASSWORD:?run prepare.sh}
      PITCHLINE_TLS_CERT: /etc/pitchline/server.crt
      PITCHLINE_TLS_KEY: /etc/pitchline/server.key
      PITCHLINE_TIMEZONE: ${TIMEZONE:?run prepare.sh}
      PITCHLINE_LOG_FORMAT: json
    volumes:
      - ./secrets/ca.crt:/etc/pitchline/ca.crt:ro
      - ./secrets/server.crt:/etc/pitchline/server.crt:ro
      - ./secrets/server.key:/etc/pitchline/server.key:ro
      - pitchline:/var/lib/pitchline
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import httpx; httpx.get('https://127.0.0.1:8000/healthz', verify=False, trust_env=False).raise_for_status()
      interval: 15s
      timeout: 10s
      start_period: 60s

volumes:
  mosquitto:
  postgres:
  pitchline:

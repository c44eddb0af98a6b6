# roadmaint's dashboard beside Neo4j. See docs/install.md.
name: roadmaint

services:
  neo4j:
    image: neo4j:5.26-community
    user: neo4j
    environment:
      # Not NEO4J_PASSWORD: the image takes any such name for a setting.
      ROADMAINT_PASSWORD: ${ROADMAINT_PASSWORD:?Choose a password and put it in docker/.env}
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_server_bolt_telemetry_enabled: "false"
      NEO4J_client_allow__telemetry: "false"
      NEO4J_dbms_security_allow__csv__import__from__file__urls: "false"
    # Given NEO4J_AUTH, the image would put the password on a command line, which any user of the
    # host can list. With @ the admin tool reads a file, in which spaces, quotes and # are syntax.
    entrypoint: [tini, -g, --, bash, -euc]
    command:
      - |
        if [[ ! $$ROADMAINT_PASSWORD =~ ^[A-Za-z0-9][A-Za-z0-9_-]{7,}$$ ]]; then
          echo "ROADMAINT_PASSWORD must be 8 or more letters, digits, _ or -," \
            "and begin with a letter or digit." >&2
          exit 2
        fi
        file=$$(mktemp)
        printf %s "$$ROADMAINT_PASSWORD" >"$$file"
        neo4j-admin dbms set-initial-password "@$$file"
        rm "$$file"
        exec /startup/docker-entrypoint.sh neo4j
    healthcheck:
      test:
        - CMD-SHELL
        - NEO4J_USERNAME=neo4j NEO4J_PASSWORD="$$ROADMAINT_PASSWORD" cypher-shell "RETURN 1"
      interval: 15s
      timeout: 15s
      retries: 4
      start_period: 2m
    ports:
      - 127.0.0.1:7474:7474
      - 127.0.0.1:7687:7687
    volumes:
      - store:/data
    stop_grace_period: 1m

  roadmaint:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    command: [serve, --bind, 0.0.0.0, --port, "8765"]
    init: true
    user: ${ROADMAINT_USER:-1000:1000}
    environment:
      NEO4J_URI: bolt://neo4j:7687
      NEO4J_PASSWORD: ${ROADMAINT_PASSWORD:?Choose a password and put it in docker/.env}
    depends_on:
      neo4j:
        condition: service_healthy
    ports:
      - 127.0.0.1:8765:8765
    volumes:
      - ${ROADMAINT_FILES:-./files}:/files
      - code:/var/cache/roadmaint

volumes:
  store:
  code:

openapi: 3.1.0
info:
  title: Payments
  version: 1.0.0
servers:
  - url: https://api.example.com/v1
components:
  securitySchemes:
    AgentTrust:
      type: apiKey
      in: header
      name: Agent-Signature
      x-agent-trust:
        algorithm: ES256
        trustLevels: [L0, L1, L2, L3, L4]
        issuerKeysUrl: https://trust.example.com/.well-known/agent-trust-keys
security:
  - AgentTrust: [L1]
paths:
  /health:
    get:
      security: []
      responses:
        "200": { description: The API is up }
  /charges:
    get:
      responses:
        "200": { description: All charges }
    post:
      security:
        - AgentTrust: [L2, "payments:write"]
      responses:
        "201": { description: The new charge }
  /charges/{id}:
    parameters:
      - { name: id, in: path, required: true, schema: { type: string } }
    delete:
      security:
        - AgentTrust: [L4]
      responses:
        "204": { description: The charge is gone }

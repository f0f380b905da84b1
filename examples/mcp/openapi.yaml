openapi: 3.1.0
info:
  title: Screening
  version: 1.0.0
components:
  securitySchemes:
    AgentTrust:
      type: apiKey
      in: header
      name: Agent-Signature
      x-agent-trust: { algorithm: ES256 }
paths:
  /health:
    get:
      security: []
      responses:
        "200": { description: The server is up }
  /entities:
    get:
      security:
        - AgentTrust: [L3, "sanctions:export"]
      responses:
        "200": { description: Every listed entity }

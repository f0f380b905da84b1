upstream: ${SERVICE_URL}
origin: loopback # In production: the public URL, such as https://api.example.com
port: 8080
issuers:
  - issuer: https://trust.example.com
    keys: ${ISSUER_KEYS} # Without this line, the keys are fetched from the issuer.
store: memory # In production: redis: ${REDIS_URL}

routes:
  - { path: /health, public: true }
  - { method: GET, path: "/orders/{id}", minTrust: L1 }
  - method: POST
    path: /charges
    minTrust: L2
    amount: { json: /value, currency: USD }
    limits: { currency: USD, dailyAmount: "1000" }

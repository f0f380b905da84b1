"""Places an order with the sample API: python3 order.py URL TOKEN_FILE KEY_FILE, as `trustlatch dev` prints them."""

import sys

import requests

from agent_trust import AgentAuth

url, token_file, key_file = sys.argv[1:]
auth = AgentAuth.from_files(token_file, key_file)
response = requests.post(url, json={"item": "tea"}, auth=auth, timeout=30)
print(response.status_code, response.text.strip())

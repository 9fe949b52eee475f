repo:
  namespace: ebbwave
  api: v2.0

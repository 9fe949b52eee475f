repo:
  namespace: ebbwave

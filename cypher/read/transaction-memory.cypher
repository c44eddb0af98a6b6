// The server's limits on a transaction's memory, as text such as 613.77MiB. 0B is no limit.
SHOW SETTINGS 'db.memory.transaction.max', 'db.memory.transaction.total.max',
              'dbms.memory.transaction.total.max'
YIELD value
RETURN value

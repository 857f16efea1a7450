"""Stores a record, commits, finds it and reads it. See README.md for how to run it."""

import os
import sys

import grpc
from inverta.call.v1 import direct_call_pb2 as api
from inverta.call.v1.direct_call_pb2_grpc import DirectCallServiceStub


class Session:
    def __init__(self, address):
        channel = grpc.insecure_channel(address, options=[("grpc.enable_http_proxy", 0)])
        self.service = DirectCallServiceStub(channel)
        self.metadata = [("authorization", "Bearer " + os.environ.get("INVERTA_TOKEN", ""))]
        self.name = ""

    def call(self, command, *buffers, **operands):
        block = api.ControlBlock(command=command, **operands)
        call = api.DirectCall(control_block=block, buffers=buffers)
        try:
            response = self.service.Call(api.CallRequest(session=self.name, call=call), metadata=self.metadata)
        except grpc.RpcError as error:
            sys.exit(f"{command} failed: {error.details()}")
        self.name = response.session
        reply = response.reply
        if reply.control_block.response != 0:
            sys.exit(f"{command} got response {reply.control_block.response}: {reply.message}")
        return reply


def main(address, file):
    session = Session(address)
    fields = api.Buffer(type=api.BUFFER_TYPE_FORMAT, data=b"AA,10,AB,4,U.")

    record = api.Buffer(type=api.BUFFER_TYPE_RECORD, data=b"WASHER    0250")
    stored = session.call("N1", fields, record, file=file)
    session.call("ET")
    print("stored ISN", stored.control_block.isn)

    search = api.Buffer(type=api.BUFFER_TYPE_SEARCH, data=b"AA,6.")
    value = api.Buffer(type=api.BUFFER_TYPE_VALUE, data=b"WASHER")
    found = session.call("S1", search, value, file=file).control_block
    print("found", found.isn_quantity)

    room = api.Buffer(type=api.BUFFER_TYPE_RECORD, size=14)
    data = session.call("L1", fields, room, file=file, isn=found.isn).buffers[0].data
    print("read", data[:10].decode("latin-1").rstrip(), int(data[10:]))


if __name__ == "__main__":
    if len(sys.argv) != 3 or not sys.argv[2].isdigit():
        sys.exit("usage: store_and_find.py HOST:PORT FILE")
    main(sys.argv[1], int(sys.argv[2]))

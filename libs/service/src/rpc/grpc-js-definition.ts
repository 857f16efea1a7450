import {
  create,
  type DescMessage,
  type DescMethod,
  type DescService,
  fromBinary,
  type MessageInitShape,
  type MessageShape,
  toBinary,
} from "@bufbuild/protobuf";
import type { deserialize, serialize } from "@grpc/grpc-js";
import { checkMessageParts } from "./message-parts.ts";

/** A grpc-js method that sends plain objects or messages, and receives messages. */
interface GrpcMethod<Method extends DescMethod> {
  readonly path: string;
  readonly requestStream: boolean;
  readonly responseStream: boolean;
  readonly requestSerialize: serialize<MessageInitShape<Method["input"]>>;
  readonly requestDeserialize: deserialize<MessageShape<Method["input"]>>;
  readonly responseSerialize: serialize<MessageInitShape<Method["output"]>>;
  readonly responseDeserialize: deserialize<MessageShape<Method["output"]>>;
}

type GrpcDefinition<Service extends DescService> = {
  readonly [Name in keyof Service["method"]]: GrpcMethod<Service["method"][Name]>;
};

function serializerOf(schema: DescMessage): serialize<MessageInitShape<DescMessage>> {
  return (message) => {
    const bytes = toBinary(schema, create(schema, message));
    return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  };
}

function methodOf({ parent, name, methodKind, input, output }: DescMethod): GrpcMethod<DescMethod> {
  return {
    path: `/${parent.typeName}/${name}`,
    requestStream: methodKind === "client_streaming" || methodKind === "bidi_streaming",
    responseStream: methodKind === "server_streaming" || methodKind === "bidi_streaming",
    requestSerialize: serializerOf(input),
    requestDeserialize(bytes) {
      checkMessageParts(input, bytes);
      return fromBinary(input, bytes);
    },
    responseSerialize: serializerOf(output),
    responseDeserialize: (bytes) => fromBinary(output, bytes),
  };
}

/** A grpc-js `ServiceDefinition` with protobuf-es codecs. Methods are keyed in lowerCamelCase. */
export function serviceDefinitionOf<Service extends DescService>(service: Service): GrpcDefinition<Service> {
  const methods = service.methods.map((method) => [method.localName, methodOf(method)]);
  return Object.fromEntries(methods) as GrpcDefinition<Service>;
}

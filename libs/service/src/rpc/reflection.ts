import {
  createRegistry,
  type DescFile,
  type DescService,
  type MessageInitShape,
  toBinary,
} from "@bufbuild/protobuf";
import { FileDescriptorProtoSchema } from "@bufbuild/protobuf/wkt";
import { Code } from "@connectrpc/connect";
import { Health } from "@inverta/api/grpc/health/v1/health";
import {
  ServerReflection,
  type ServerReflectionRequest,
  type ServerReflectionResponseSchema,
} from "@inverta/api/grpc/reflection/v1/reflection";
import { ServerReflection as ServerReflectionAlpha } from "@inverta/api/grpc/reflection/v1alpha/reflection";

export const REFLECTION_SERVICES = [ServerReflection, ServerReflectionAlpha] as const;
/** What every listener serves, with no token. */
export const STANDARD_SERVICES: readonly DescService[] = [Health, ...REFLECTION_SERVICES];

type Response = MessageInitShape<typeof ServerReflectionResponseSchema>;
type Answer = Response["messageResponse"];

function withImports(files: readonly DescFile[]): DescFile[] {
  const all = new Set(files);
  for (const file of all) for (const imported of file.dependencies) all.add(imported);
  return [...all];
}

function refusal(errorCode: Code, errorMessage: string): Answer {
  return { case: "errorResponse", value: { errorCode, errorMessage } };
}

function fileAnswer(file: DescFile | undefined): Answer {
  if (file === undefined) return refusal(Code.NotFound, "no such file or symbol here");
  const fileDescriptorProto = withImports([file]).map(({ proto }) =>
    toBinary(FileDescriptorProtoSchema, proto),
  );
  return { case: "fileDescriptorResponse", value: { fileDescriptorProto } };
}

/** Answers reflection requests from the descriptors embedded in the generated code. */
export function reflector(services: readonly DescService[]): (request: ServerReflectionRequest) => Response {
  const files = withImports(services.map((service) => service.file));
  const registry = createRegistry(...files);

  /** The registry knows types and services, but not their methods and fields. */
  function fileOfSymbol(symbol: string): DescFile | undefined {
    const declared = registry.get(symbol);
    if (declared) return declared.file;
    const dot = symbol.lastIndexOf(".");
    const parent = registry.get(symbol.slice(0, dot));
    const members =
      parent?.kind === "service" ? parent.methods : parent?.kind === "message" ? parent.fields : [];
    return members.some(({ name }) => name === symbol.slice(dot + 1)) ? parent?.file : undefined;
  }

  function answer(question: ServerReflectionRequest["messageRequest"]): Answer {
    switch (question.case) {
      case "listServices": {
        const service = services.map(({ typeName }) => ({ name: typeName }));
        return { case: "listServicesResponse", value: { service } };
      }
      case "fileByFilename":
        return fileAnswer(files.find(({ proto }) => proto.name === question.value));
      case "fileContainingSymbol":
        return fileAnswer(fileOfSymbol(question.value));
      case "fileContainingExtension": {
        const extended = registry.getMessage(question.value.containingType);
        return fileAnswer(
          extended && registry.getExtensionFor(extended, question.value.extensionNumber)?.file,
        );
      }
      case "allExtensionNumbersOfType": {
        const baseTypeName = question.value;
        if (!registry.getMessage(baseTypeName)) return refusal(Code.NotFound, "no such message type here");
        const extensionNumber = [...registry].flatMap((type) =>
          type.kind === "extension" && type.extendee.typeName === baseTypeName ? [type.number] : [],
        );
        return { case: "allExtensionNumbersResponse", value: { baseTypeName, extensionNumber } };
      }
      default:
        return refusal(Code.InvalidArgument, "the request asks for nothing");
    }
  }

  return (request) => ({
    validHost: request.host,
    originalRequest: request,
    messageResponse: answer(request.messageRequest),
  });
}

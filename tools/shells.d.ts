// The globals that the drivers use: regexam's settings, and what one shell or another has.

declare const REGEXAM: { option: string; optimizes: boolean; socket: string; requests: string[] | null };

interface RegExpConstructor {
  escape(text: string): string;
}

declare function print(line: string): void;
declare function readline(): string | null | undefined;
declare function version(): unknown;

declare const std: { in: { getline(): string | null }; out: { flush(): void } };

declare const njs: { version: string };
declare const Duktape: { version: number };

// Rhino's way into Java.
declare const java: any;
declare const Packages: any;
declare function importClass(javaClass: unknown): void;

// What a page and its worker use of a browser.
declare const document: { currentScript: { text: string } };
declare class Worker {
  constructor(script: string);
  onmessage: (message: { data: any }) => void;
  onerror: () => void;
  postMessage(data: unknown): void;
  terminate(): void;
}
declare const self: Worker;

declare const Deno: {
  version: { deno: string; v8: string };
  stdin: { readSync(buffer: Uint8Array): number | null };
  stdout: { writeSync(bytes: Uint8Array): number };
};

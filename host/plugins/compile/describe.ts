// Learns what a plugin's bundles are by running them, and compiles its schemas: both in the sandbox.
import { readFileSync } from 'node:fs';
import { isRecord, messageOf } from '../../../sdk/internal/values.ts';
import type { PluginManifest } from '../../../spec/index.ts';
import { distPath } from '../../package-info.ts';
import { blameLibrary } from '../../runtime/libraries.ts';
import { type Diagnostic, type ExtensionFacts, type Migration, problem } from '../../runtime/plugin.ts';
import { mapStack } from '../../runtime/stack.ts';
import { KV_SCHEMA, kindSchemaKey, REPORT_SCHEMA, tableSchemaKey } from '../../sandbox/guest-protocol.ts';
import { LIMITS } from '../../sandbox/limits.ts';
import { bareTableName, tablePrefix } from '../../sandbox/sql/table-names.ts';
import { MANIFEST_FILE } from '../discover.ts';
import { checkPromptTemplate } from '../prompt-template.ts';
import type { Bundle } from './bundle.ts';
import type { CompiledPlugin } from './cache.ts';
import { checkMetadata } from './metadata.ts';
import { collectSchemas, fileOfSchema, locateResource, ResourceError, readResource, type Schema } from './resources.ts';
import type { TrialCall } from './trial-call.ts';

type CompiledSchemas = Record<string, string>;

const SCHEMA_COMPILE_MS = 10_000;

export class Describer {
  readonly diagnostics: Diagnostic[] = [];
  /** The migrations, schemas and prompts that the plugin names, by their paths in its folder. */
  readonly resources = new Set<string>();
  readonly #dir: string;
  readonly #manifest: Pick<PluginManifest, 'id' | 'storage'>;
  readonly #call: TrialCall;

  constructor(dir: string, manifest: Pick<PluginManifest, 'id' | 'storage'>, call: TrialCall) {
    this.#dir = dir;
    this.#manifest = manifest;
    this.#call = call;
  }

  /** Goes on after a problem, so that all of them are in `diagnostics`. The result is whole only if there are none. */
  async describe(bundles: Bundle[]): Promise<CompiledPlugin> {
    const { storage } = this.#manifest;
    const storageSchemas = await this.#compileStorageSchemas();
    const migrations: Migration[] = [];
    for (const file of storage?.mode === 'dedicated' ? storage.migrations : []) {
      this.resources.add(file);
      await this.#attempt(() => migrations.push({ file, sql: readResource(this.#dir, file, MANIFEST_FILE) }));
    }
    const extensions: CompiledPlugin['extensions'] = [];
    for (const bundle of bundles) {
      const facts = await this.#readFacts(bundle);
      if (!facts) continue;
      if (extensions.some((other) => other.facts.metadata.id === facts.metadata.id)) {
        this.diagnostics.push(
          problem('extension-invalid', `the id \`${facts.metadata.id}\` is used twice`, 'Rename one.', facts.file),
        );
      }
      const code = `${JSON.stringify({ ...storageSchemas, ...(await this.#addResources(facts)) })}\n${bundle.code}`;
      extensions.push({ facts, code: () => code, sourceMap: () => bundle.map });
    }
    return { extensions, migrations };
  }

  async #readFacts({ file, code, map }: Bundle): Promise<ExtensionFacts | undefined> {
    const outcome = await this.#call({ module: `describe:${file}`, code, op: 'describe', item: null });
    if (!outcome.ok) {
      const [frame] = await mapStack(outcome.stack, map);
      const fix =
        outcome.reason === 'error'
          ? 'Correct the code that runs on import.'
          : 'Move the work from the top of the module into its method.';
      this.diagnostics.push(
        blameLibrary(problem(`load-${outcome.reason}`, outcome.message, fix, frame?.file ?? file, frame?.line)),
      );
      return undefined;
    }
    // An extension that was bundled with its dictionaries is far larger than any other text of a plugin.
    const source = readResource(this.#dir, file, MANIFEST_FILE, LIMITS.packageBytes);
    const checked = checkMetadata(outcome.value, this.#manifest.id, file, source);
    if (!Array.isArray(checked)) return checked;
    this.diagnostics.push(...checked);
    return undefined;
  }

  async #addResources(facts: ExtensionFacts): Promise<CompiledSchemas> {
    const { metadata, file } = facts;
    const compiled: CompiledSchemas = {};
    if (metadata.kind === 'provider') {
      facts.knownFields = {};
      for (const [kind, declaration] of Object.entries(metadata.kinds)) {
        const [root] = await this.#compileInto(
          compiled,
          kindSchemaKey(kind),
          declaration.schema,
          file,
          declaration.schemaJson,
        );
        facts.knownFields[kind] = isRecord(root?.properties) ? Object.keys(root.properties) : [];
        delete declaration.schemaJson;
      }
    }
    if (metadata.kind === 'action') {
      const schemas = await this.#compileInto(compiled, REPORT_SCHEMA, metadata.reportSchemaRef, file);
      const { promptTemplateRef } = metadata;
      if (promptTemplateRef === undefined) return compiled;
      facts.reportSchemas = schemas;
      await this.#attempt(() => {
        const path = locateResource(this.#dir, promptTemplateRef, file);
        this.resources.add(path);
        facts.promptTemplate = readResource(this.#dir, path, file);
        this.diagnostics.push(...checkPromptTemplate(facts.promptTemplate, path));
      });
    }
    return compiled;
  }

  async #compileStorageSchemas(): Promise<CompiledSchemas> {
    const { id, storage } = this.#manifest;
    const compiled: CompiledSchemas = {};
    if (storage?.mode === 'kv' && storage.schema)
      await this.#compileInto(compiled, KV_SCHEMA, storage.schema, MANIFEST_FILE);
    for (const [table, path] of Object.entries((storage?.mode === 'dedicated' && storage.schemas) || {})) {
      await this.#compileInto(compiled, tableSchemaKey(bareTableName(table, tablePrefix(id))), path, MANIFEST_FILE);
    }
    return compiled;
  }

  async #compileInto(
    compiled: CompiledSchemas,
    key: string,
    reference: string,
    namedIn: string,
    inline?: Schema,
  ): Promise<Schema[]> {
    let schemas: Schema[] = [];
    await this.#attempt(async () => {
      schemas = collectSchemas(this.#dir, reference, namedIn, inline);
      for (const path of schemas.slice(inline ? 1 : 0).flatMap(fileOfSchema)) this.resources.add(path);
      const code = readFileSync(distPath('sandbox', 'schema-compiler.js'), 'utf8');
      const outcome = await this.#call({
        module: 'schema-compiler',
        code,
        op: 'run',
        item: { schemas },
        timeoutMs: SCHEMA_COMPILE_MS,
      });
      if (outcome.ok) compiled[key] = String(outcome.value);
      else
        this.diagnostics.push(
          problem(
            'schema-invalid',
            `the schema ${reference} does not compile: ${outcome.message}`,
            'Correct the schema.',
            namedIn,
          ),
        );
    });
    return schemas;
  }

  async #attempt(work: () => unknown): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (error instanceof ResourceError) this.diagnostics.push(error.diagnostic);
      else if (error instanceof RangeError)
        this.diagnostics.push(problem('schema-invalid', messageOf(error), 'Nest the schema less deeply.'));
      else throw error;
    }
  }
}

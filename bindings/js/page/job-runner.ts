import type {Jobs, Reply} from './jobs.js';

/** jobs.ts with all that it imports. tools/build-page.js puts it here, so that the page is one file. */
declare const JOBS_SCRIPT: string;

type ResultOf<Name extends keyof Jobs> = Awaited<ReturnType<Jobs[Name]>>;

const jobsAddress = URL.createObjectURL(new Blob([JOBS_SCRIPT], {type: 'text/javascript'}));

/** Runs one job at a time in a worker. Once the signal is aborted, the worker is gone and every job fails. */
export class JobRunner {
  readonly #worker = new Worker(jobsAddress);

  constructor(readonly signal: AbortSignal, readonly onProgress: (fraction: number) => void) {
    signal.addEventListener('abort', () => this.#worker.terminate());
  }

  run<Name extends keyof Jobs>(name: Name, ...values: Parameters<Jobs[Name]>): Promise<ResultOf<Name>> {
    return new Promise((resolve, reject) => {
      this.signal.throwIfAborted();
      this.signal.onabort = () => reject(new Error('the job was cancelled'));
      this.#worker.onerror = (event) => reject(new Error(event.message));
      this.#worker.onmessage = ({data}: MessageEvent<Reply>) => {
        if ('fraction' in data) this.onProgress(data.fraction);
        else if ('failure' in data) reject(new Error(data.failure));
        else resolve(data.result as ResultOf<Name>);
      };
      this.#worker.postMessage({name, values});
    });
  }
}

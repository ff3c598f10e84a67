import { useEffect, useState } from 'preact/hooks';
import type { FileDetail } from '../../project/query/file-detail.ts';
import { getFile } from '../api.ts';
import { Notice } from '../parts/blocks.tsx';
import { project } from '../state/project.ts';
import { Dependants } from './reach.tsx';

/** A path that is no node, though links may lead to it, as to a script. */
export function PlainFile({ path }: { path: string }) {
  const [detail, setDetail] = useState<FileDetail | 'missing' | undefined>(undefined);

  useEffect(() => {
    let isWanted = true;
    getFile(path).then(
      (fetched) => isWanted && setDetail(fetched),
      () => isWanted && setDetail('missing'),
    );
    return () => {
      isWanted = false;
    };
  }, [path, project.value]);

  if (!detail) return null;
  if (detail === 'missing')
    return <Notice title="Not in the last scan" text="It may have been moved, deleted or ignored." />;
  return (
    <>
      <p class="description">This {detail.file.kind} is not a node, so it is not read and has no token count.</p>
      <Dependants ifRemoved={detail.ifRemoved} />
    </>
  );
}

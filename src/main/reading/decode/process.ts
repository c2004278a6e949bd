import sharp from 'sharp';
import { serve } from '../../workers/serve';
import { streamPort } from '../../workers/stream-port';
import { decodeTasks } from './tasks';

// There is a process for each core, and no image is read twice.
sharp.concurrency(1);
sharp.cache(false);
// Standard output carries the replies, and the HEIC library prints its complaints.
console.log = console.error;

serve(streamPort(process.stdin, process.stdout), decodeTasks);
process.stdin.on('end', () => process.exit());
process.stdout.on('error', () => process.exit());

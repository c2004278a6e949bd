export { DropZone } from '../shell/DropZone';

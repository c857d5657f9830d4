import {decode} from 'sone/decoder';

onmessage = async ({data}) => postMessage(await decode(data));

export interface Note {
  owner: string;
  text: string;
}

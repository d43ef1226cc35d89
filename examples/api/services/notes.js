/** The notes of the user who made the request. */
export default class Notes {
  constructor(store, user, settings) {
    this.store = store;
    this.user = user;
    this.maxLength = settings.maxLength;
  }

  async list() {
    return (await this.store.all()).filter((note) => note.owner === this.user.name);
  }

  async add(text) {
    if (typeof text !== 'string' || text.length > this.maxLength) {
      const message = `A note is a text of at most ${this.maxLength} characters.`;
      throw Object.assign(new Error(message), { status: 400 });
    }
    const note = { owner: this.user.name, text };
    await this.store.add(note);
    return note;
  }
}

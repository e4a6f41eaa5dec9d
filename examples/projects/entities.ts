import { Collection, EntitySchema, type Opt } from '@mikro-orm/core';

export class Project {
  id!: number;
  /** Rostra fills it in. */
  tenantId!: Opt<string>;
  name!: string;
  budget?: number | null;
  tasks = new Collection<Task>(this);
}

export class Task {
  id!: number;
  tenantId!: Opt<string>;
  project!: Project;
  title!: string;
  author!: string;
  done: Opt<boolean> = false;
}

export const entities = [
  new EntitySchema({
    class: Project,
    properties: {
      id: { type: 'number', primary: true },
      tenantId: { type: 'string', index: true },
      name: { type: 'text' },
      budget: { type: 'number', nullable: true },
      tasks: { kind: '1:m', entity: () => Task, mappedBy: 'project', orderBy: { id: 'asc' } },
    },
  }),
  new EntitySchema({
    class: Task,
    properties: {
      id: { type: 'number', primary: true },
      tenantId: { type: 'string' },
      project: { kind: 'm:1', entity: () => Project, deleteRule: 'cascade', index: true },
      title: { type: 'text' },
      author: { type: 'text' },
      done: { type: 'boolean' },
    },
  }),
];

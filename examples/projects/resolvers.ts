import { on, type EventEmitter } from 'node:events';
import type { EntityManager } from '@mikro-orm/postgresql';
import { RostraError, type Session } from 'rostra';
import type { RostraOrm } from 'rostra/mikro-orm';
import { Project, Task } from './entities.js';

export interface Context {
  authz: Session;
  /** Reaches only the rows of the session's tenant. */
  em: EntityManager;
}

type Id = { id: string };
type NewProject = { name: string; budget?: number | null; contributors: string[] };

const failHandler = (name: string) => new RostraError('NOT_FOUND', `This tenant has no such ${name}.`);

export function resolversFor(rows: RostraOrm<EntityManager>, events: EventEmitter) {
  return {
    Query: {
      async projects(_: unknown, { first, after }: { first: number; after?: string }, { em }: Context) {
        if (first < 1 || first > 100) throw new RostraError('BAD_USER_INPUT', 'first must be from 1 to 100.');
        const readable = await rows.where(em, Project, 'projects:read');
        const page = await em.findByCursor(Project, readable, { first, after, orderBy: { id: 'asc' } });
        const { items: nodes, totalCount, endCursor, hasNextPage } = page;
        return { nodes, totalCount, endCursor, hasNextPage };
      },
      project: (_: unknown, { id }: Id, { em }: Context) => em.findOne(Project, Number(id)),
    },

    Mutation: {
      createProject: (_: unknown, { contributors, ...data }: NewProject, { em, authz }: Context) =>
        em.transactional(async (em) => {
          const project = em.create(Project, data);
          await em.flush();
          const roles = contributors.map((id) => ({
            assignable: `user:${id}`,
            role: 'contributor',
            on: `project:${project.id}`,
          }));
          await rows.inTransaction(em, authz).assignRoles(roles);
          return project;
        }),
      deleteProject: async (_: unknown, { id }: Id, { em }: Context) =>
        (await em.nativeDelete(Project, Number(id))) > 0,
      async addTask(
        _: unknown,
        { project, title }: { project: string; title: string },
        { em, authz }: Context,
      ) {
        const task = em.create(Task, { project: Number(project), title, author: authz.subject! });
        await em.flush();
        events.emit(`project:${task.project.id}`, task);
        return task;
      },
      async finishTask(_: unknown, { id }: Id, { em }: Context) {
        const task = await em.findOneOrFail(Task, Number(id), { failHandler });
        task.done = true;
        await em.flush();
        return task;
      },
    },

    Subscription: {
      taskAdded: {
        subscribe: (_: unknown, { project }: { project: string }) => on(events, `project:${Number(project)}`),
        resolve: ([task]: [Task]) => task,
      },
    },

    Project: {
      tasks: (project: Project) => project.tasks.loadItems({ dataloader: true }),
    },
  };
}

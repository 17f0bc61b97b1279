'use client';
import { useEffect, useState } from 'react';
import { workload } from '../../../workload.mjs';

export default function Page() {
  const [result, setResult] = useState('');
  useEffect(() => void workload().then(setResult), []);
  return <output>{result}</output>;
}
